// The legs of each string form a path, whose last leg does not know its string. So the list that is ranked is a
// *tour*: down each path, and up again at no distance, to where the string is known and the one before it can follow.
#include "order/derive_strings.hpp"

#include "order/crumbs.hpp"

namespace plcp_em::order {
namespace {

constexpr u64 down(u64 leg) {
    return 2 * leg;
}
constexpr u64 up(u64 leg) {
    return 2 * leg + 1;
}

/// Takes the records of a sorter as their keys are asked for, in rising order.
class key_cursor {
  public:
    key_cursor(io::sorter& from, u64 ram_bytes) : in_(from, {}, ram_bytes), pending_(in_.next()) {}

    std::optional<u64> take(u64 key) {
        if (pending_.empty() || pending_[0].key != key) return std::nullopt;
        const u64 value = pending_[0].value;
        pending_ = pending_.size() == 1 ? in_.next() : pending_.subspan(1);
        return value;
    }

  private:
    io::sorted_reader in_;
    span<const io::record> pending_;
};

class string_placer {
  public:
    string_placer(const lf::bwt_levels& bwt, const plan& layout, u64 strings)
        : bwt_(&bwt),
          layout_(&layout),
          n_(bwt.shape().n),
          strings_(strings),
          walked_(walk_legs(bwt, layout, 0, strings)),
          legs_(walked_->list.links.size),
          entries_by_leg_(sorter(legs_, bit_width(strings), std::min(legs_, strings))) {}

    std::optional<derived_strings> place() {
        std::optional<format::packed_array> distances = rank_list(bwt_->space(), *layout_, make_tour());
        if (!distances) return std::nullopt;
        sample_finder samples(*bwt_, walked_->crumb_steps);
        samples.offer_all(*walked_, *distances, 2, origin_);
        io::sorter entries = locate_entries(*std::exchange(distances, std::nullopt));
        string_ends ends = find_ends(entries, samples);
        walked_.reset();
        return derived_strings{samples.find(*layout_), std::move(ends)};
    }

  private:
    io::sorter sorter(u64 key_end, unsigned value_bits, u64 count) const {
        return make_sorter(bwt_->space(), key_end, value_bits, count, bwt_->shape().workers);
    }
    u64 spare_bytes() const { return bwt_->space().memory().free_bytes() / 3; }

    /// It starts at the last string's first leg, and sets `origin_` to that leg's position.
    cyclic_list make_tour() {
        // Between two paths the tour passes the heads of all strings that have no leg.
        const bool all_have_legs = walked_->heads->entries.size() == strings_;
        const link_format of_legs = walked_->list.format,
                          format(2 * legs_, all_have_legs ? of_legs.length(low_mask(of_legs.bits())) : n_);
        const unsigned workers = bwt_->shape().workers;
        io::sorter tour = sorter(2 * legs_, format.bits(), 2 * legs_);
        bwt_->job().parallel(workers, [&](unsigned worker) {
            format::array_reader in(bwt_->job(), walked_->list.links, bwt_->shape().stream_bytes);
            in.scan(legs_ * worker / workers, legs_ * (worker + 1) / workers, [&](u64 leg, u64 link) {
                const u64 next = of_legs.node(link);
                tour.push(worker, down(leg), format.pack(next < legs_ ? down(next) : up(leg), of_legs.length(link)));
                if (next < legs_) tour.push(worker, up(next), format.pack(up(leg), 0));
            });
        });

        // Row 0 starts a leg, so string 0 has one, and its head has no length.
        key_cursor entries(walked_->heads->entries, spare_bytes());
        u64 first = 0, last = 0, between = 0, longest = low_mask(walked_->list.links.width - of_legs.node_bits());
        const auto link = [&](u64 from, u64 to) {
            tour.push(0, up(from), format.pack(down(to), between));
            longest = std::max(longest, between);
        };
        walked_->heads->for_each_length(bwt_->job(), [&](u64 string, u64 length) {
            if (const std::optional<u64> leg = entries.take(string)) {
                if (string > 0) link(*leg, last);
                first = string == 0 ? *leg : first;
                entries_by_leg_.push(0, last = *leg, string);
                between = 0;
            }
            between += length;
        });
        link(first, last);
        origin_ = n_ - 1 - between;
        entries_by_leg_.finish();
        return {to_array(tour, 2 * legs_, link_format(2 * legs_, longest).bits(), workers), format, down(last), n_};
    }

    /// For each string whose head has met a leg, that leg's position.
    io::sorter locate_entries(const format::packed_array& distances) {
        io::sorter by_string = sorter(strings_, bit_width(n_), entries_by_leg_.size());
        io::drain(entries_by_leg_, bwt_->shape().workers, spare_bytes(), [&](unsigned worker, io::sorted_reader& in) {
            array_cursor distance_of(bwt_->job(), distances);
            in.for_each([&](io::record entry) {
                by_string.push(worker, entry.value, origin_ - distance_of.at(down(entry.key)));
            });
        });
        by_string.finish();
        return by_string;
    }

    /// On the way, offers the heads' crumbs.
    string_ends find_ends(io::sorter& entry_positions, sample_finder& samples) {
        const u64 ram_bytes = spare_bytes();
        key_cursor entries(entry_positions, ram_bytes), crumbs(walked_->heads->crumbs, ram_bytes);
        string_ends::writer ends(bwt_->space(), strings_, bwt_->shape().workers);
        u64 end = 0;
        walked_->heads->for_each_length(bwt_->job(), [&](u64 string, u64 length) {
            ends.add(end = entries.take(string).value_or(end) + length);
            samples.offer(0, string, end, length);
            while (const std::optional<u64> crumb = crumbs.take(string)) {
                const u64 steps = walked_->crumb_steps * walked_->crumb_format.length(*crumb);
                samples.offer(0, walked_->crumb_format.node(*crumb), end - steps, length - steps);
            }
        });
        return ends.finish();
    }

    const lf::bwt_levels* bwt_;
    const plan* layout_;
    u64 n_, strings_;
    std::optional<legs> walked_;
    u64 legs_, origin_ = 0;
    io::sorter entries_by_leg_;
};

}  // namespace

std::optional<derived_strings> derive_strings(const lf::bwt_levels& bwt, const plan& layout, u64 strings) {
    return string_placer(bwt, layout, strings).place();
}

}  // namespace plcp_em::order
