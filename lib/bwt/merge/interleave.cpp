// The ranges of gaps are taken from the last to the first. A row only grows, so none is raised twice.
#include "bwt/merge/interleave.hpp"

#include "bwt/merge/gap_array.hpp"
#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

/// Moves the rows in the first `count` tiles that lie in the range of `gaps`.
void move_rows(const tile_layout& layout, const tile_buffer& tiles, size_t count, const gap_array& gaps) {
    struct kept_row {
        size_t tile, slot;
        u64 row;
    };
    std::array<kept_row, 64> batch{};  // their gaps are on the way to the cache
    size_t filled = 0;
    const auto flush = [&] {
        for (const kept_row& each : span<kept_row>(batch.data(), filled)) gaps.prefetch(each.row);
        for (kept_row& each : span<kept_row>(batch.data(), filled)) each.row = gaps.merged_row(each.row) - each.row;
        for (const kept_row& each : span<kept_row>(batch.data(), filled))
            tiles[each.tile].raise_row(each.slot, each.row);
        filled = 0;
    };
    const section range = gaps.rows();
    for (size_t i = 0; i < count; ++i) {
        for (size_t slot = 0; slot < layout.slots; ++slot) {
            batch[filled] = {i, slot, tiles[i].row(slot)};
            filled += batch[filled].row - range.begin < range.size() ? 1U : 0U;
            if (filled == batch.size()) flush();
        }
    }
    flush();
}

void move_left_rows(sort_state& work, section left, const gap_array& gaps, bytes buffer_memory) {
    buffer_cutter buffers(buffer_memory);
    const tile_layout& layout = work.sizes.tile;
    const u64 step = work.sizes.page_symbols;
    work.for_each_range(
        left, step, [&](section portion, io::read_ahead& ahead) { work.tiles.announce(portion, ahead); },
        [&](io::read_ahead& ahead) {
            return [&, tiles = tile_buffer(buffers, layout, step)](section portion) {
                work.tiles.read(portion, tiles, &ahead);
                move_rows(layout, tiles, step / layout.symbols, gaps);
                work.tiles.write(portion, tiles);
            };
        });
    u64& first_row = work.ends_of(left).first_row;
    if (first_row - gaps.rows().begin < gaps.rows().size()) first_row = gaps.merged_row(first_row);
}

class bwt_merger {
  public:
    /// It keeps two pages of `buffers`.
    bwt_merger(sort_state& work, section left, section right, buffer_cutter& buffers)
        : work_(&work), left_(left), right_(right), old_(work.bwt, {left.begin, right.end}) {
        for (open_page& page : open_) page.symbols = buffers.cut(work.sizes.page_symbols);
    }

    void merge(const gap_array& gaps, bytes buffer_memory) {
        buffer_cutter buffers(buffer_memory);
        const section rows{gaps.merged_rows().begin, std::min(gaps.merged_rows().end, right_.end - left_.begin)};
        if (rows.size() == 0) return;
        const auto announce = [&](section portion, io::read_ahead& ahead) {
            for (const section part : parts_of(portion, gaps)) old_.announce(part, ahead);
        };
        const u64 step = work_->sizes.page_symbols;
        work_->for_each_range(rows, step, announce, [&](io::read_ahead& ahead) {
            return [&, in = buffers.cut(step + gap_array::padding_bytes),
                    out = buffers.cut(step + gap_array::padding_bytes)](section portion) {
                const auto [left, right] = parts_of(portion, gaps);
                old_.take(left.begin, in.first(left.size()), ahead);
                old_.take(right.begin, in.subspan(left.size(), right.size()), ahead);
                gaps.interleave(portion.begin, in.data(), &in[left.size()], out.first(portion.size()));
                put(portion, out.first(portion.size()));
            };
        });
    }

  private:
    /// A page that lies in more than one range.
    struct open_page {
        bytes symbols;
        u64 address = 0, filled = 0;

        bool holds(u64 wanted) const { return filled > 0 && address == wanted; }
    };

    /// The addresses of the left rows and of the right rows that make up some merged rows.
    std::array<section, 2> parts_of(section merged, const gap_array& gaps) const {
        const u64 first = gaps.left_rows_before(merged.begin), end = gaps.left_rows_before(merged.end);
        return {{{left_.begin + first, left_.begin + end},
                 {right_.begin + merged.begin - first, right_.begin + merged.end - end}}};
    }

    void put(section rows, const_bytes symbols) {
        const u64 step = work_->sizes.page_symbols, offset = rows.begin % step;
        const u64 address = left_.begin + rows.begin - offset, size = std::min(step, right_.end - address);
        if (symbols.size() == size) return work_->bwt.write(address, symbols);

        std::unique_lock lock = work_->job.lock(mutex_);
        open_page& page = open_[open_[1].holds(address) || (open_[0].filled > 0 && !open_[0].holds(address)) ? 1 : 0];
        assert(page.filled == 0 || page.holds(address));
        page.address = address;
        std::copy(symbols.begin(), symbols.end(), &page.symbols[offset]);
        if ((page.filled += symbols.size()) < size) return;
        lock.unlock();
        work_->bwt.write(address, page.symbols.first(size));
        lock.lock();
        page.filled = 0;
    }

    sort_state* work_;
    section left_, right_;
    page_file::old_pages old_;
    std::mutex mutex_;
    std::array<open_page, 2> open_;  // one at each end of the range
};

}  // namespace

u64 interleave_buffer_bytes(const sort_plan& plan) {
    const u64 page_bytes = buffer_cutter::bytes_for(plan.page_symbols + gap_array::padding_bytes);
    const u64 tile_bytes = buffer_cutter::bytes_for(tile_buffer::ram_bytes(plan.tile, plan.page_symbols));
    return 2 * page_bytes + plan.workers * std::max(2 * page_bytes, tile_bytes);
}

void interleave(sort_state& work, section left, section right, gap_counters& counters, bytes memory) {
    const u64 bucket = gap_counters::bucket_gaps(counters.gaps()), buckets = ceil_div(counters.gaps(), bucket);
    const u64 most = work.sizes.buckets_per_range.value_or(memory.size() / gap_array::ram_bytes(bucket));
    const u64 step = ceil_div(buckets, ceil_div(buckets, most)) * bucket;
    buffer_cutter buffers(work.merge_buffers.all());
    bwt_merger merger(work, left, right, buffers);
    for (u64 end = counters.gaps(), merged_end = left.size() + right.size() + 1; end > 0;) {
        const u64 begin = (end - 1) / step * step;
        const gap_array gaps(work, counters, {begin, end}, merged_end, memory);
        move_left_rows(work, left, gaps, buffers.rest());
        merger.merge(gaps, buffers.rest());
        work.job.advance(std::min(end, left.size()) - begin);
        end = begin;
        merged_end = gaps.merged_rows().begin;
    }
}

}  // namespace plcp_em::bwt
