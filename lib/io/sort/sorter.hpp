// External sorting by integer keys: distribute while writing, split again what does not fit, finish in RAM.
#pragma once

#include <functional>
#include <optional>

#include "io/sort/distributor.hpp"

namespace plcp_em::io {

struct sorter_shape {
    u64 key_end;  ///< All keys are below this, and it is at most 2^63.
    unsigned value_bits;
    u64 expected_count;  ///< Only sizes the buckets.
    unsigned writers;
    u64 ram_bytes;          ///< For the writers' buffers, until `finish`.
    u64 least_buckets = 1;  ///< If the RAM allows. They are the units in which readers can share the work.
};

/// Collects records from several threads. After `finish`, readers take disjoint ranges of keys out of it.
/// Records with equal keys come in no particular order.
class sorter {
  public:
    sorter(scratch_space& space, const sorter_shape& shape);

    void push(unsigned writer, u64 key, u64 value) { input_.push(writer, key, value); }
    /// Before `finish`.
    void describe(archive& saved) { input_.describe(saved); }
    void finish();

    scratch_space& space() const { return *space_; }
    u64 size() const { return size_; }
    unsigned value_bits() const { return input_.value_bits(); }
    /// Splits the keys into `parts` ranges with about as many records each.
    std::vector<key_range> balanced_ranges(unsigned parts) const;
    /// The buckets that overlap `keys`, last first. Those wholly inside leave the sorter, to be freed once read.
    std::vector<bucket> take(key_range keys);

  private:
    scratch_space* space_;
    distributor input_;
    std::vector<bucket> buckets_;
    u64 size_ = 0;
};

/// The buckets of a range of keys, in order, split further on demand.
class bucket_queue {
  public:
    bucket_queue(scratch_space& space, u64 ram_bytes);
    bucket_queue(sorter& from, key_range keys, u64 ram_bytes) : bucket_queue(from.space(), ram_bytes) {
        open(from.take(keys), keys);
    }

    /// Goes on with these buckets, the last first.
    void open(std::vector<bucket> buckets, key_range keys);
    u64 largest_count() const;
    /// The next bucket for which `parts(bucket)`, the number of parts that it should be split into, is at most 1.
    std::optional<bucket> next(const std::function<u64(const bucket&)>& parts);
    template <class t_visit>
    void for_each(const bucket& from, t_visit visit) {
        from.for_each(in_, keys_, visit);
    }

  private:
    void announce();

    scratch_space* space_;
    key_range keys_;
    u64 ram_bytes_;
    std::vector<bucket> stack_;
    reader in_;
};

/// The records of one key must fit the reader's RAM. Only damaged input has more than a few.
struct too_many_equal_keys : std::exception {};

/// Reads a range of keys in order.
class sorted_reader {
  public:
    sorted_reader(sorter& from, key_range keys, u64 ram_bytes);
    /// For one bucket after another, of which none should have more than `largest_count` records.
    sorted_reader(scratch_space& space, u64 largest_count, u64 ram_bytes);

    void open(bucket from) { buckets_.open({std::move(from)}, {}); }
    /// The next records; none at the end. They are valid until the next call.
    span<const record> next();

    template <class t_visit>
    void for_each(t_visit visit) {
        for (auto batch = next(); !batch.empty(); batch = next()) {
            for (const record& each : batch) visit(each);
        }
    }

  private:
    void make_room(memory_budget& budget, u64 largest_count, u64 ram_bytes);

    bucket_queue buckets_;
    buffer<record> records_, spare_;
};

/// Reads all of a finished sorter on `workers` threads, each with a `sorted_reader` for its own range.
void drain(sorter& from, unsigned workers, u64 ram_bytes, const std::function<void(unsigned, sorted_reader&)>& read);

/// Turns records with dense keys into an array, a window at a time, without sorting them: calls `use(values)` with
/// the values of consecutive keys, until `keys` is covered. A key without a record has the value 0.
template <class T, class t_use>
void scatter(sorter& from, key_range keys, u64 ram_bytes, t_use use) {
    const u64 window_keys =
        floor_pow2(std::min({ram_bytes / 2, mib, 2 * (keys.end - keys.first) * sizeof(T)}) / sizeof(T));
    bucket_queue buckets(from, keys, ram_bytes / 2);
    const buffer<T> window(from.space().memory(), round_up(window_keys, 8));  // so that bytes can be read as words
    const auto parts = [&](const bucket& next) { return (u64{1} << next.key_bits) / window_keys; };
    std::optional<bucket> next = buckets.next(parts);
    // Buckets are aligned to their size, so none straddles two windows.
    for (u64 base = keys.first / window_keys * window_keys; base < keys.end; base += window_keys) {
        std::fill(window.begin(), window.end(), T{0});
        for (; next && next->first_key < base + window_keys; next = buckets.next(parts)) {
            buckets.for_each(*next, [&](record each) { window[each.key - base] = static_cast<T>(each.value); });
        }
        const u64 first = std::max(base, keys.first);
        use(span<const T>(window.all().subspan(first - base, std::min(base + window_keys, keys.end) - first)));
    }
}

}  // namespace plcp_em::io
