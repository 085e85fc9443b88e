// The sublists of each string form a path, whose last sublist does not know its string. So the list that is ranked is a
// *Euler tour*: down each path, and up again at no distance, to where the string is known and the one before it
// can follow.
#include "walk/derive/derive_strings.hpp"

#include "io/job.hpp"
#include "walk/derive/inner_samples.hpp"

namespace plcp_em::walk {
namespace {

constexpr u64 down(u64 sublist) {
    return 2 * sublist;
}
constexpr u64 up(u64 sublist) {
    return 2 * sublist + 1;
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
          walked_(walk_sublists(bwt, layout, 0, strings)),
          sublists_(walked_->list.links.size),
          entries_by_sublist_(sorter(sublists_, bit_width(strings), std::min(sublists_, strings))) {}

    std::optional<derived_strings> place() {
        std::optional<format::packed_array> distances = rank_list(bwt_->space(), *layout_, make_euler_tour());
        if (!distances) return std::nullopt;
        sample_finder samples(*bwt_, *layout_, strings_);
        samples.offer_all(*walked_, *distances, 2, origin_);
        io::sorter entries = locate_entries(*std::exchange(distances, std::nullopt));
        string_ends ends = find_ends(entries, samples);
        walked_.reset();
        format::packed_array found = samples.find([&](io::archive& saved) { ends.describe(saved); });
        return derived_strings{std::move(found), std::move(ends)};
    }

  private:
    io::sorter sorter(u64 key_end, unsigned value_bits, u64 count) const {
        return make_sorter(bwt_->space(), key_end, value_bits, count, bwt_->shape().workers);
    }
    u64 spare_bytes() const { return share::string_cursor.of(bwt_->space().memory().free_bytes()); }

    /// It starts at the last string's first sublist, and sets `origin_` to that sublist's position.
    cyclic_list make_euler_tour() {
        // Between two paths the Euler tour passes the end sublists of all strings that have no sublist.
        const bool all_have_sublists = walked_->ends->entries.size() == strings_;
        const link_format of_sublists = walked_->list.format,
                          format(2 * sublists_,
                                 all_have_sublists ? of_sublists.length(low_mask(of_sublists.bits())) : n_);
        const unsigned workers = bwt_->shape().workers;
        io::sorter euler_tour = sorter(2 * sublists_, format.bits(), 2 * sublists_);
        bwt_->job().parallel(workers, [&](unsigned worker) {
            format::array_reader in(bwt_->job(), walked_->list.links, bwt_->shape().stream_bytes);
            in.scan(sublists_ * worker / workers, sublists_ * (worker + 1) / workers, [&](u64 sublist, u64 link) {
                const u64 next = of_sublists.node(link);
                euler_tour.push(worker, down(sublist),
                                format.pack(next < sublists_ ? down(next) : up(sublist), of_sublists.length(link)));
                if (next < sublists_) euler_tour.push(worker, up(next), format.pack(up(sublist), 0));
            });
        });

        // Rank 0 starts a sublist, so string 0 has one, and its end sublist has no length.
        key_cursor entries(walked_->ends->entries, spare_bytes());
        u64 first = 0, last = 0, between = 0, longest = low_mask(walked_->list.links.width - of_sublists.index_bits());
        const auto link = [&](u64 from, u64 to) {
            euler_tour.push(0, up(from), format.pack(down(to), between));
            longest = std::max(longest, between);
        };
        walked_->ends->for_each_length(bwt_->job(), [&](u64 string, u64 length) {
            if (const std::optional<u64> sublist = entries.take(string)) {
                if (string > 0) link(*sublist, last);
                first = string == 0 ? *sublist : first;
                entries_by_sublist_.push(0, last = *sublist, string);
                between = 0;
            }
            between += length;
        });
        link(first, last);
        origin_ = n_ - 1 - between;
        entries_by_sublist_.finish();
        return {to_array(euler_tour, 2 * sublists_, link_format(2 * sublists_, longest).bits(), workers), format,
                down(last), n_};
    }

    /// For each string whose end sublist has met a sublist, that sublist's position.
    io::sorter locate_entries(const format::packed_array& distances) {
        io::sorter by_string = sorter(strings_, bit_width(n_), entries_by_sublist_.size());
        io::drain(entries_by_sublist_, bwt_->shape().workers, spare_bytes(),
                  [&](unsigned worker, io::sorted_reader& in) {
                      array_cursor distance_of(bwt_->job(), distances);
                      in.for_each([&](io::record entry) {
                          by_string.push(worker, entry.value, origin_ - distance_of.at(down(entry.key)));
                      });
                  });
        by_string.finish();
        return by_string;
    }

    /// On the way, offers the end sublists' inner samples.
    string_ends find_ends(io::sorter& entry_positions, sample_finder& samples) {
        const u64 ram_bytes = spare_bytes();
        key_cursor entries(entry_positions, ram_bytes), inner_samples(walked_->ends->inner_samples, ram_bytes);
        string_ends::writer ends(bwt_->space(), strings_, bwt_->shape().workers);
        u64 end = 0;
        walked_->ends->for_each_length(bwt_->job(), [&](u64 string, u64 length) {
            ends.add(end = entries.take(string).value_or(end) + length);
            samples.offer(0, string, end, length);
            while (const std::optional<u64> inner_sample = inner_samples.take(string)) {
                const u64 steps =
                    inner_sample_steps(*layout_, strings_) * walked_->inner_sample_format.length(*inner_sample);
                samples.offer(0, walked_->inner_sample_format.node(*inner_sample), end - steps, length - steps);
            }
        });
        return ends.finish();
    }

    const lf::bwt_levels* bwt_;
    const plan* layout_;
    u64 n_, strings_;
    std::optional<sublists> walked_;
    u64 sublists_, origin_ = 0;
    io::sorter entries_by_sublist_;
};

}  // namespace

std::optional<derived_strings> derive_strings(const lf::bwt_levels& bwt, const plan& layout, u64 strings) {
    string_ends ends;
    if (auto found = sample_finder::resume(bwt, layout, strings, [&](io::archive& saved) { ends.describe(saved); }))
        return derived_strings{*std::move(found), std::move(ends)};
    return string_placer(bwt, layout, strings).place();
}

}  // namespace plcp_em::walk
