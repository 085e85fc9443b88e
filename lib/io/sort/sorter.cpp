#include "io/sort/sorter.hpp"

#include <array>
#include <numeric>

#include "io/job.hpp"

namespace plcp_em::io {
namespace {

/// A bucket of this many records is sorted within the CPU's cache.
constexpr u64 good_bucket_records = 16 * kib;
constexpr size_t max_digit_bits = 11;

/// Sorts by the low `key_bits` of the keys. The result lies in `records` or in `spare`.
span<const record> radix_sort(span<record> records, span<record> spare, unsigned key_bits) {
    if (records.size() < 128) {
        std::sort(records.begin(), records.end(), [](const record& a, const record& b) { return a.key < b.key; });
        return records;
    }
    const u64 digit_bits = ceil_div(key_bits, std::max<u64>(ceil_div(key_bits, max_digit_bits), 1));
    const u64 mask = low_mask(digit_bits);
    std::array<u32, size_t{1} << max_digit_bits> starts{};
    for (u64 shift = 0; shift < key_bits; shift += digit_bits) {
        const span<u32> used = span<u32>(starts).first(mask + 1);
        std::fill(used.begin(), used.end(), 0);
        for (const record& each : records) ++starts[each.key >> shift & mask];
        std::exclusive_scan(used.begin(), used.end(), used.begin(), u32{0});
        for (const record& each : records) spare[starts[each.key >> shift & mask]++] = each;
        std::swap(records, spare);
    }
    return records;
}

}  // namespace

sorter::sorter(scratch_space& space, const sorter_shape& shape)
    : space_(&space),
      input_(space, bucket{0, bit_width(shape.key_end - 1), shape.value_bits, shape.expected_count}, shape.key_end,
             std::max(2 * shape.expected_count / good_bucket_records, shape.least_buckets), shape.writers,
             shape.ram_bytes) {}

void sorter::finish() {
    buckets_ = input_.finish();
    for (const bucket& each : buckets_) size_ += each.count;
}

std::vector<key_range> sorter::balanced_ranges(unsigned parts) const {
    std::vector<key_range> ranges(parts);
    auto next = buckets_.begin();
    u64 before = 0;
    for (unsigned part = 1; part < parts; ++part) {
        for (; next != buckets_.end() && before + next->count / 2 <= size_ / parts * part; ++next)
            before += next->count;
        ranges[part - 1].end = ranges[part].first = next == buckets_.end() ? ranges[part].end : next->first_key;
    }
    return ranges;
}

std::vector<bucket> sorter::take(key_range keys) {
    std::vector<bucket> taken;
    for (auto each = buckets_.rbegin(); each != buckets_.rend(); ++each) {
        if (std::max(each->first_key, keys.first) >= std::min(each->end_key(), keys.end)) continue;
        taken.push_back(*each);
        if (keys.first <= each->first_key && each->end_key() <= keys.end) each->files.reset();
    }
    return taken;
}

bucket_queue::bucket_queue(scratch_space& space, u64 ram_bytes)
    : space_(&space),
      ram_bytes_(ram_bytes),
      in_(space.memory(), std::clamp<u64>(ram_bytes / 8, 64, 24 * kib),
          read_ahead::within(space.owner(), ram_bytes / 3)) {}

void bucket_queue::open(std::vector<bucket> buckets, key_range keys) {
    stack_ = std::move(buckets);
    keys_ = keys;
    announce();
}

void bucket_queue::announce() {
    in_.forget_announced();
    for (auto each = stack_.rbegin(); each != stack_.rend() && in_.reads_ahead(); ++each) each->announce(in_);
}

u64 bucket_queue::largest_count() const {
    u64 largest = 0;
    for (const bucket& each : stack_) largest = std::max(largest, each.count);
    return largest;
}

std::optional<bucket> bucket_queue::next(const std::function<u64(const bucket&)>& parts) {
    while (!stack_.empty()) {
        bucket top = std::move(stack_.back());
        stack_.pop_back();
        const u64 wanted = parts(top);
        if (wanted <= 1 || top.key_bits == 0) return top;
        distributor finer(*space_, top, top.end_key(), wanted, 1, ram_bytes_ / 2);
        for_each(top, [&](record each) { finer.push(0, each.key, each.value); });
        const std::vector<bucket> parts = finer.finish();
        stack_.insert(stack_.end(), parts.rbegin(), parts.rend());
        announce();
    }
    return std::nullopt;
}

sorted_reader::sorted_reader(sorter& from, key_range keys, u64 ram_bytes) : buckets_(from, keys, ram_bytes / 3) {
    make_room(from.space().memory(), buckets_.largest_count(), ram_bytes);
}

sorted_reader::sorted_reader(scratch_space& space, u64 largest_count, u64 ram_bytes) : buckets_(space, ram_bytes / 3) {
    make_room(space.memory(), largest_count, ram_bytes);
}

void sorted_reader::make_room(memory_budget& budget, u64 largest_count, u64 ram_bytes) {
    const u64 affordable = std::min(ram_bytes / 3 / sizeof(record), 32 * good_bucket_records);
    const u64 capacity = std::max<u64>(std::min(floor_pow2(2 * largest_count), affordable), 1);
    records_ = buffer<record>(budget, capacity);
    spare_ = buffer<record>(budget, capacity);
}

span<const record> sorted_reader::next() {
    const auto parts = [this](const bucket& next) {
        return next.count <= records_.size() ? 1 : 4 * next.count / std::min(records_.size(), good_bucket_records);
    };
    while (const std::optional<bucket> top = buckets_.next(parts)) {
        if (top->count > records_.size()) throw too_many_equal_keys();
        record* end = records_.data();
        buckets_.for_each(*top, [&](record each) { *end++ = each; });
        const auto count = static_cast<size_t>(end - records_.data());
        if (count > 0) return radix_sort(records_.first(count), spare_.first(count), top->key_bits);
    }
    return {};
}

void drain(sorter& from, unsigned workers, u64 ram_bytes, const std::function<void(unsigned, sorted_reader&)>& read) {
    if (from.size() < good_bucket_records) workers = 1;
    const std::vector<key_range> ranges = from.balanced_ranges(workers);
    from.space().owner().parallel(workers, [&](unsigned worker) {
        sorted_reader records(from, ranges[worker], ram_bytes / workers);
        read(worker, records);
    });
}

}  // namespace plcp_em::io
