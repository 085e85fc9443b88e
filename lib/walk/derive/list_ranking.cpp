#include "walk/derive/list_ranking.hpp"

#include "walk/derive/ram_ranking.hpp"
#include "walk/fingerprint.hpp"

namespace plcp_em::walk {
namespace {

constexpr unsigned group_bits = 3;

/// A list that is too long for RAM is shortened to its rulers, which are then ranked in the same way.
class list_ranker {
  public:
    list_ranker(io::scratch_space& space, const plan& layout, const cyclic_list& list)
        : space_(&space), layout_(&layout), list_(&list), rulers_(list.links.size, group_bits, list.origin) {}

    std::optional<format::packed_array> rank() const {
        const u64 ram_bytes = ram_ranking_bytes(*list_), room_bytes = layout_->ranking_bytes;
        if (nodes() == 1 || ram_bytes <= std::min(room_bytes, layout_->max_array_bytes)) {
            space_->keep_in_ram(resident(std::min(room_bytes - ram_bytes, layout_->otherwise.total_bytes)));
            std::optional<format::packed_array> distances = rank_in_ram(*space_, *layout_, *list_);
            space_->keep_in_ram(layout_->otherwise);
            return distances;
        }
        const std::optional<format::packed_array> ruler_distances = rank_list(*space_, *layout_, link_rulers());
        return ruler_distances ? std::optional(spread_distances(*ruler_distances)) : std::nullopt;
    }

  private:
    u64 nodes() const { return list_->links.size; }
    unsigned workers() const { return layout_->shape.workers; }
    unsigned distance_bits() const { return bit_width(list_->total_length); }

    /// Sends a token from each ruler to the next, all at once: each step sorts the tokens by node and scans the links.
    /// A token starts as `start(group)`. `hop(worker, node, link, token)` returns it as it leaves a node, and
    /// `arrive(worker, group, token)` sees it at the ruler where it ends.
    template <class t_start, class t_hop, class t_arrive>
    void send_tokens(unsigned token_bits, t_start start, t_hop hop, t_arrive arrive) const {
        io::sorter tokens = make_sorter(*space_, nodes(), token_bits, rulers_.count(), 1);
        for (u64 group = 0; group < rulers_.count(); ++group) tokens.push(0, rulers_.ruler_of(group), start(group));
        for (tokens.finish(); tokens.size() > 0; tokens.finish()) {
            io::sorter moved = make_sorter(*space_, nodes(), token_bits, tokens.size(), workers());
            io::drain(tokens, workers(), share::sorter_readers.of(space_->memory().free_bytes()),
                      [&](unsigned worker, io::sorted_reader& in) {
                          array_cursor links(space_->owner(), list_->links);
                          in.for_each([&](io::record at) {
                              const u64 link = links.at(at.key), next = list_->format.node(link);
                              const u64 token = hop(worker, at.key, link, at.value);
                              if (rulers_.is_ruler(next)) return arrive(worker, rulers_.group_of(next), token);
                              moved.push(worker, next, token);
                          });
                      });
            tokens = std::move(moved);
        }
    }

    /// The shorter list. A token holds the ruler that it came from, and the length so far.
    cyclic_list link_rulers() const {
        const link_format shorter(rulers_.count(), list_->total_length);
        io::sorter found = make_sorter(*space_, rulers_.count(), shorter.bits(), rulers_.count(), workers());
        send_tokens(
            shorter.bits(), [&](u64 group) { return shorter.pack(group, 0); },
            [&](unsigned, u64, u64 link, u64 token) { return token + shorter.pack(0, list_->format.length(link)); },
            [&](unsigned worker, u64 group, u64 token) {
                found.push(worker, shorter.node(token), shorter.pack(group, shorter.length(token)));
            });
        return {to_array(found, rulers_.count(), shorter.bits(), workers()), shorter, rulers_.group_of(list_->origin),
                list_->total_length};
    }

    /// The distances of all nodes. A token holds the distance of its node.
    format::packed_array spread_distances(const format::packed_array& ruler_distances) const {
        io::sorter found = make_sorter(*space_, nodes(), distance_bits(), nodes(), workers());
        array_cursor starts(space_->owner(), ruler_distances);
        send_tokens(
            distance_bits(), [&](u64 group) { return starts.at(group); },
            [&](unsigned worker, u64 node, u64 link, u64 distance) {
                found.push(worker, node, distance);
                return distance + list_->format.length(link);
            },
            [](unsigned, u64, u64) {});
        return to_array(found, nodes(), distance_bits(), workers());
    }

    io::scratch_space* space_;
    const plan* layout_;
    const cyclic_list* list_;
    ruling_set rulers_;
};

}  // namespace

ruling_set::ruling_set(u64 size, unsigned group_bits, u64 origin)
    : size_(size), origin_(origin), seed_(random_seed()), group_bits_(group_bits) {}

u64 ruling_set::find_rulers(u64 first, const std::array<u16, 64>& places) const {
    std::array<u8, 64> flags;
    if (first >> 16 == origin_ >> 16 || first >> 16 == (size_ - 1) >> 16) {  // where two rulers are not by the hash
        for (size_t i = 0; i < places.size(); ++i) flags[i] = is_ruler(first + places[i]) ? 1 : 0;
    } else {
        const u32 key = page_key(first);
        const auto offset = static_cast<u16>(first), in_group = static_cast<u16>(low_mask(group_bits_));
        for (size_t i = 0; i < places.size(); ++i) {
            const auto index = static_cast<u16>(offset + places[i]);
            flags[i] =
                static_cast<u16>((hash(key, index & static_cast<u16>(~in_group)) ^ index) & in_group) == 0 ? 1 : 0;
        }
    }
    u64 rulers = 0;
    for (size_t i = 0; i < flags.size(); i += 8) rulers |= load_word(&flags[i]) * 0x0102040810204080 >> 56 << i;
    return rulers;
}

std::optional<format::packed_array> rank_list(io::scratch_space& space, const plan& layout, const cyclic_list& list) {
    return list_ranker(space, layout, list).rank();
}

}  // namespace plcp_em::walk
