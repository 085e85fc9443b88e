#include "walk/derive/ram_ranking.hpp"

#include "io/job.hpp"

// To follow one list would be to wait for RAM at every node. So it is cut at rulers, and each worker follows many of
// the sublists at once: first to measure them, and, when the rulers are ranked, again to hand out the distances.

namespace plcp_em::walk {
namespace {

constexpr unsigned sublist_bits = 8;
constexpr size_t sublists_at_once = 16;

size_t entry_bytes(const cyclic_list& list) {
    return std::max<size_t>(ceil_div(std::max(list.links.width, bit_width(list.total_length)), 8), sizeof(u32));
}

/// Integers of four to eight bytes. Threads may use neighbouring ones.
class node_array {
  public:
    node_array(io::memory_budget& budget, u64 size, size_t entry_bytes)
        : entry_bytes_(entry_bytes), high_at_(entry_bytes - sizeof(u32)), data_(budget, size * entry_bytes) {}

    u64 get(u64 node) const {
        u32 low = 0, high = 0;
        std::memcpy(&low, at(node), sizeof low);
        std::memcpy(&high, at(node) + high_at_, sizeof high);
        return low | u64{high} << 8 * high_at_;
    }
    void set(u64 node, u64 value) const {
        const auto low = static_cast<u32>(value), high = static_cast<u32>(value >> 8 * high_at_);
        std::memcpy(at(node), &low, sizeof low);
        std::memcpy(at(node) + high_at_, &high, sizeof high);
    }
    u8* at(u64 node) const { return data_.data() + node * entry_bytes_; }

  private:
    size_t entry_bytes_, high_at_;
    io::buffer<u8> data_;
};

class ram_ranker {
  public:
    ram_ranker(io::job& job, const lf::geometry& shape, const cyclic_list& list)
        : job_(&job),
          workers_(shape.workers),
          format_(list.format),
          rulers_(list.links.size, sublist_bits, list.origin),
          nodes_(job.memory(), list.links.size, entry_bytes(list)),
          sublists_(job.memory(), rulers_.count()) {
        const format::packed_array& links = list.links;
        job.parallel(workers_, [&](unsigned worker) {
            format::array_reader(job, links, shape.stream_bytes)
                .scan(links.size * worker / workers_, links.size * (worker + 1) / workers_,
                      [&](u64 node, u64 link) { nodes_.set(node, link); });
        });
    }

    const node_array& nodes() const { return nodes_; }

    /// Returns the length of the cycle through `origin`.
    u64 rank_rulers(u64 origin) {
        follow_sublists([](u64, u64) {},
                        [&](u64 sublist, u64 next, u64 length) {
                            sublists_[sublist] = {next, length};
                        });
        u64 sublist = rulers_.group_of(origin), distance = 0;
        do {
            distance += std::exchange(sublists_[sublist].length_or_distance, distance);
            sublist = sublists_[sublist].next;
        } while (sublist != rulers_.group_of(origin));
        has_distances_ = true;
        return distance;
    }

    /// Replaces each link by its node's distance.
    void spread_distances() {
        follow_sublists([&](u64 node, u64 distance) { nodes_.set(node, distance); }, [](u64, u64, u64) {});
    }

  private:
    struct sublist_entry {
        u64 next, length_or_distance;
    };

    /// Calls `pass(node, distance)` for each node once its link has been read, and `end(sublist, next, distance)`.
    template <class t_pass, class t_end>
    void follow_sublists(t_pass pass, t_end end) const {
        job_->parallel(workers_, [&](unsigned worker) {
            struct cursor {
                u64 sublist, node, distance;
            };
            std::array<cursor, sublists_at_once> cursors{};
            u64 next_sublist = rulers_.count() * worker / workers_;
            for (size_t open = 0; open > 0 || next_sublist < rulers_.count() * (worker + 1) / workers_;) {
                if (open < cursors.size() && next_sublist < rulers_.count() * (worker + 1) / workers_) {
                    job_->poll();
                    cursors[open++] = {next_sublist, rulers_.ruler_of(next_sublist),
                                       has_distances_ ? sublists_[next_sublist].length_or_distance : 0};
                    ++next_sublist;
                }
                for (size_t i = open; i-- > 0;) {
                    cursor& at = cursors[i];
                    const u64 link = nodes_.get(at.node);
                    pass(at.node, at.distance);
                    at = {at.sublist, format_.node(link), at.distance + format_.length(link)};
                    __builtin_prefetch(nodes_.at(at.node));
                    if (!rulers_.is_ruler(at.node)) continue;
                    end(at.sublist, rulers_.group_of(at.node), at.distance);
                    at = cursors[--open];
                }
            }
        });
    }

    io::job* job_;
    unsigned workers_;
    link_format format_;
    ruling_set rulers_;
    node_array nodes_;
    io::buffer<sublist_entry> sublists_;
    bool has_distances_ = false;
};

}  // namespace

u64 ram_ranking_bytes(const cyclic_list& list) {
    return list.links.size * entry_bytes(list) + ((list.links.size >> sublist_bits) + 1) * 2 * sizeof(u64);
}

std::optional<format::packed_array> rank_in_ram(io::scratch_space& space, const plan& layout, const cyclic_list& list) {
    ram_ranker ranker(space.owner(), layout.shape, list);
    if (ranker.rank_rulers(list.origin) != list.total_length) return std::nullopt;
    ranker.spread_distances();
    const unsigned width = bit_width(list.total_length);
    return write_array(space, list.links.size, width, layout.shape.workers,
                       [&](io::key_range nodes, io::bit_writer& out) {
                           for (u64 node = nodes.first; node < nodes.end; ++node)
                               out.put(ranker.nodes().get(node), width);
                       });
}

}  // namespace plcp_em::walk
