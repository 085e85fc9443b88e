#include "walk/columns.hpp"

#include "io/job.hpp"

namespace plcp_em::walk {
namespace {

constexpr size_t max_strip_walkers = 8 * kib;
constexpr u64 max_parts_per_worker = 16;
/// The files of a part take some 16 KiB of heap, which should be a small share of the budget.
constexpr u64 ram_per_part = mib;

/// Transposes 8 x 8 bytes, by swapping ever larger squares.
void transpose(std::array<u64, 8>& square) {
    constexpr std::array<u64, 3> masks{0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0x00000000ffffffff};
#pragma GCC unroll 3
    for (unsigned level = 0; level < 3; ++level) {
        const unsigned distance = 1U << level;
#pragma GCC unroll 8
        for (unsigned i = 0; i < 8; ++i) {
            if ((i & distance) != 0) continue;
            const u64 swapped = (square[i] >> 8 * distance ^ square[i + distance]) & masks[level];
            square[i] ^= swapped << 8 * distance;
            square[i + distance] ^= swapped;
        }
    }
}

/// Copies eight columns, `pitch` bytes apart, into the cells of `walkers` walkers, `cell_bytes` apart.
void interleave(const u8* columns, size_t pitch, size_t walkers, u8* out, size_t cell_bytes) {
    for (size_t first = 0; first < walkers; first += 8) {
        std::array<u64, 8> square{};
        for (size_t i = 0; i < 8; ++i) square[i] = load_word(columns + i * pitch + first);
        transpose(square);
        for (size_t i = 0; i < 8; ++i) store_word(out + (first + i) * cell_bytes, square[i]);
    }
}

}  // namespace

column_table::column_table(workspace& work, std::vector<unsigned> widths)
    : work_(&work), grid_(grid_of(work)), widths_(std::move(widths)) {
    const unsigned workers = work.shape().workers;
    const u64 affordable = share::column_strips.of(work.memory().total_bytes()) / workers / (columns() + 32);
    strip_walkers_ =
        floor_pow2(std::clamp<u64>(std::min(affordable, work.shape().block_ranks / 8), 8, max_strip_walkers));
    // A part of a column is written and read on its own, so it should fill a request.
    const u64 filled_parts = grid_.walkers() / (4 * work.job.write_bytes(32 * kib));
    const u64 affordable_parts = work.memory().total_bytes() / ram_per_part;
    const u64 parts =
        workers * std::clamp<u64>(std::min(filled_parts, affordable_parts) / workers, 1, max_parts_per_worker);
    part_walkers_ = round_up(ceil_div(grid_.walkers(), parts), std::max<u64>(strip_walkers_, 64));
    files_.resize(ceil_div(grid_.walkers(), part_walkers_));
    copies_ = std::min<u64>(std::min(work.layout.column_bytes, work.layout.max_array_bytes) / copy_bytes(), workers);
    in_ram_ = io::buffer<u8>(work.memory(), copies_ * copy_bytes());
    open_column();
}

io::key_range column_table::walkers_of(size_t part) const {
    return {part * part_walkers_, std::min((part + 1) * part_walkers_, grid_.walkers())};
}

io::key_range column_table::cells_of(size_t part) const {
    return {walkers_of(part).first * grid_.stride, std::min(walkers_of(part).end * grid_.stride, grid_.n)};
}

void column_table::open_column() {
    if (files_[0].size() == columns()) {
        in_ram_ = {};
    } else if (in_ram_.size() == 0) {
        // A bucket should span one window of `scatter`, which holds far more than a sorted bucket.
        sorter_.emplace(work_->space, io::sorter_shape{grid_.walkers(), 8, grid_.walkers() / 2, work_->shape().workers,
                                                       work_->layout.column_bytes});
    }
}

void column_table::end_column() {
    if (sorter_) sorter_->finish();
    work_->job.parallel_for(work_->shape().workers, parts(),
                            [this](unsigned worker, size_t part) { store_part(worker, part); });
    sorter_.reset();
    open_column();
}

void column_table::describe(io::archive& saved) {
    saved.require(strip_walkers_, part_walkers_);
    for (const unsigned width : widths_) saved.require(width);
    for (std::vector<io::scratch_file>& part : files_) saved.files(part);
}

void column_table::take_values(u64 first_walker, bytes out) {
    std::fill(out.begin(), out.end(), 0);
    for (size_t copy = 0; copy < copies_; ++copy) {
        const bytes values = in_ram_.all().subspan(copy * copy_bytes() + first_walker, out.size());
        std::transform(values.begin(), values.end(), out.begin(), out.begin(), std::bit_or<u8>());
        std::fill(values.begin(), values.end(), 0);
    }
}

void column_table::store_part(unsigned worker, size_t part) {
    const unsigned width = widths_[files_[part].size() % widths_.size()];
    strip_writer out(work_->job, *work_->shape().cpu, strip_walkers_, width,
                     files_[part].emplace_back(work_->space, worker));
    const auto store = [&](const_bytes values) {
        for (size_t at = 0; at < values.size(); at += strip_walkers_) {
            out.write(values.subspan(at, std::min(strip_walkers_, values.size() - at)));
        }
    };
    const io::key_range walkers = walkers_of(part);
    if (sorter_) {
        io::scatter<u8>(*sorter_, walkers, work_->layout.column_bytes / work_->shape().workers, store);
    } else {
        const io::buffer<u8> strip(work_->memory(), strip_walkers_);
        for (u64 first = walkers.first; first < walkers.end; first += strip_walkers_) {
            const bytes values = strip.first(std::min(strip_walkers_, walkers.end - first));
            take_values(first, values);
            out.write(values);
        }
    }
    out.flush();
}

void column_table::read_part(size_t part, u64 ahead_bytes, const std::function<void(const_bytes)>& use) {
    const size_t cell_bytes = widths_.size(), walker_bytes = columns(), pitch = strip_walkers_ + 64;
    const io::buffer<u8> eight_columns(work_->memory(), 8 * pitch);
    const io::buffer<u8> cells(work_->memory(), strip_walkers_ * walker_bytes + 8);
    strip_reader in(work_->memory(), *work_->shape().cpu, strip_walkers_);
    std::vector<strip_reader::place> places;
    places.reserve(columns());
    for (const io::scratch_file& column : files_[part]) {
        places.push_back({io::read_ahead::within(work_->job, ahead_bytes / columns())});
        column.announce(0, column.size(), places.back().ahead);
        places.back().ahead.start();
    }

    const io::key_range walkers = walkers_of(part);
    for (u64 first = walkers.first; first < walkers.end; first += strip_walkers_) {
        const size_t count = std::min(strip_walkers_, walkers.end - first);
        // The last group of eight may spill into the next walker's cells, so the groups go backwards.
        for (size_t group = ceil_div(walker_bytes, 8); group-- > 0;) {
            for (size_t byte = 8 * group; byte < std::min(8 * group + 8, walker_bytes); ++byte) {
                // A walker goes backwards, so its first cell comes from the last sweep.
                const size_t column = (grid_.stride - 1 - byte / cell_bytes) * cell_bytes + byte % cell_bytes;
                in.read(files_[part][column], places[column], widths_[byte % cell_bytes],
                        eight_columns.all().subspan(byte % 8 * pitch, count));
            }
            interleave(eight_columns.data(), pitch, count, &cells[8 * group], walker_bytes);
        }
        const bool has_last = first + count == grid_.walkers();
        use(cells.first((has_last ? count - 1 : count) * walker_bytes));
        const size_t last_bytes = grid_.steps_of_last() * cell_bytes;
        if (has_last) use(cells.all().subspan(count * walker_bytes - last_bytes, last_bytes));
    }
    places.clear();
    files_[part].clear();
}

}  // namespace plcp_em::walk
