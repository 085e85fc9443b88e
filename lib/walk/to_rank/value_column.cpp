#include "walk/to_rank/value_column.hpp"

#include "format/sdsl/plcp_file.hpp"
#include "io/job.hpp"

namespace plcp_em::walk {
namespace {

constexpr size_t batch_words = 512;
constexpr size_t prefetch_distance = 96;

/// Calls `use(index of the first, words)` for the words of `bits` from `first` up to `end`, a batch at a time.
template <class t_use>
void scan_words(workspace& work, const format::packed_array& bits, u64 first, u64 end, t_use use) {
    io::reader in(work.memory(), work.shape().stream_bytes, io::read_ahead(work.job));
    const u64 offset = bits.offset_bytes + first * sizeof(u64), end_offset = bits.offset_bytes + end * sizeof(u64);
    in.announce(*bits.source, offset, end_offset);
    in.open(*bits.source, offset, end_offset);
    for (std::array<u64, batch_words> words; first < end; first += batch_words) {
        const span<u64> some = span<u64>(words).first(std::min<u64>(batch_words, end - first));
        in.read(as_bytes(some));
        use(first, span<const u64>(some));
    }
}

}  // namespace

value_column::value_column(workspace& work, format::packed_array plcp)
    : work_(&work), grid_(grid_of(work)), plcp_(std::move(plcp)) {
    survey();
    entry_bytes_ = ceil_div(bit_width(value_limit_ + 1), 8);
}

void value_column::survey() {
    const unsigned workers = work_->shape().workers;
    const u64 words = words_for(plcp_.size), parts = work_->parts_for(words * sizeof(u64));
    const u64 part_words = round_up(ceil_div(words, parts), batch_words);
    parts_.resize(ceil_div(words, part_words) + 1);
    work_->job.parallel_for(workers, parts_.size() - 1, [&](unsigned, size_t i) {
        part end{std::min((i + 1) * part_words, words), 0};
        scan_words(*work_, plcp_, i * part_words, end.first_word,
                   [&](u64, span<const u64> some) { end.ones_before += work_->shape().cpu->count_ones(some); });
        parts_[i + 1] = end;
    });
    for (size_t i = 1; i < parts_.size(); ++i) parts_[i].ones_before += parts_[i - 1].ones_before;

    last_values_.resize(grid_.steps_of_last());
    lf::per_worker<findings> found(workers);
    work_->job.parallel_for(workers, parts_.size() - 1,
                            [&](unsigned worker, size_t i) { survey_part(i, found[worker]); });
    width_counts counts{};
    for (const findings& each : found) {
        std::transform(counts.begin(), counts.end(), each.counts.begin(), counts.begin(), std::plus());
        value_limit_ = std::min(std::max(value_limit_, each.value_limit), io::max_symbols - 1);
    }
    widths_ = choose_widths(counts, value_limit_);
}

void value_column::survey_part(size_t index, findings& found) {
    const u64 first_of_last = (grid_.walkers() - 1) * grid_.stride + 1;
    u64 ones = parts_[index].ones_before;
    scan_words(
        *work_, plcp_, parts_[index].first_word, parts_[index + 1].first_word, [&](u64 first, span<const u64> some) {
            for (size_t i = 0; i < some.size(); ++i) {
                if (some[i] == 0) continue;
                // The first value of a word stands for its others, which differ by less than 64.
                const u64 start = 64 * (first + i), value = start + lowest_one(some[i]) - 2 * ones;
                const u64 count = count_ones(some[i]);
                found.counts[bit_width(value)] += count;
                found.value_limit = std::max(found.value_limit, value + 63);
                if (ones == 0) last_values_[0] = value;
                for (u64 position = std::max(ones, first_of_last); position < ones + count; ++position) {
                    last_values_[grid_.n - position] = start + select_one(some[i], position - ones) - 2 * position;
                }
                ones += count;
            }
        });
}

void value_column::fill(u64 steps) {
    steps_ = steps;
    if (column_.size() == 0) column_ = io::buffer<u8>(work_->memory(), size_bytes());
    if (entry_bytes_ == 0) return;
    if (grid_.walkers() > 1)
        work_->job.parallel_for(work_->shape().workers, parts_.size() - 1,
                                [this](unsigned, size_t i) { fill_part(i); });
    std::fill_n(&column_[(grid_.walkers() - 1) * entry_bytes_], entry_bytes_, u8{0xff});
}

void value_column::fill_part(size_t index) {
    // Walker i stands at position (i + 1) * stride - steps.
    const u64 stride = grid_.stride, limit = std::min(absent(), value_limit_);
    const size_t entry_bytes = entry_bytes_;
    u64 id = std::max<u64>(ceil_div(parts_[index].ones_before + steps_, stride), 1) - 1;
    u64 position = (id + 1) * stride - steps_, skipped = position - parts_[index].ones_before;
    // In the first sweep, no walker but the last stands at position 0, so the first one found is not wanted.
    size_t unwanted = skipped / stride;
    skipped %= stride;
    scan_words(
        *work_, plcp_, parts_[index].first_word, parts_[index + 1].first_word, [&](u64 first, span<const u64> some) {
            std::array<u32, 2 * batch_words + 2> found;
            std::array<u8, found.size() * sizeof(u64)> entries;
            const size_t selected = work_->shape().cpu->select_every(some, stride, skipped, found.data());
            const size_t passed = std::min(unwanted, selected);
            const size_t count = std::min(selected - passed, grid_.walkers() - 1 - std::min(id, grid_.walkers() - 1));
            unwanted -= passed;
            u64 base = 64 * first - 2 * position;
            for (size_t i = 0; i < count; ++i, base -= 2 * stride)
                store_word(&entries[i * entry_bytes], std::min(base + found[passed + i], limit));
            std::copy_n(entries.begin(), count * entry_bytes, column_.data() + id * entry_bytes);
            id += count;
            position += count * stride;
        });
}

bool value_column::look_up(span<const lf::walker> walkers, u64* values) const {
    const u8* const column = column_.data();
    const size_t entry_bytes = entry_bytes_, count = walkers.size();
    const u64 mask = absent();
    const auto entry = [=](size_t i) { return column + lf::id_of(walkers[i]) * entry_bytes; };
    const auto prefetch = [=](size_t i) {
        __builtin_prefetch(entry(i));
        __builtin_prefetch(entry(i) + sizeof(u64) - 1);  // the word may reach into the next cache line
    };
    for (size_t i = 0; i < std::min(prefetch_distance, count); ++i) prefetch(i);
    u64 largest = 0;
    for (size_t i = 0; i < count; ++i) {
        if (i + prefetch_distance < count) prefetch(i + prefetch_distance);
        values[i] = load_word(entry(i)) & mask;
        largest = std::max(largest, values[i]);
    }
    return largest != mask;
}

void value_column::look_up_sorted(io::sorter& by_walker, io::sorter& by_rank, u64 ram_bytes) const {
    io::drain(by_walker, work_->shape().workers, ram_bytes, [&](unsigned worker, io::sorted_reader& in) {
        std::optional<format::plcp_cursor> values;
        in.for_each([&](io::record walker) {
            if (walker.key == grid_.walkers() - 1) return by_rank.push(worker, walker.value, last_values_[steps_]);
            const u64 position = grid_.position(walker.key, steps_);
            if (!values) {
                const auto is_before = [&](const part& each) { return each.ones_before <= position; };
                const part& from = std::partition_point(parts_.begin(), parts_.end(), is_before)[-1];
                values.emplace(work_->job, plcp_, work_->shape().stream_bytes, from.first_word, from.ones_before);
            }
            by_rank.push(worker, walker.value, std::min(values->value_at(position), value_limit_));
        });
    });
}

}  // namespace plcp_em::walk
