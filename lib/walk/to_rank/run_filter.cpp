#include "walk/to_rank/run_filter.hpp"

#include "io/job.hpp"

namespace plcp_em::walk {
namespace {

constexpr u8 unset = 255;

size_t bound_bytes_for(const workspace& work, const run_borders& borders) {
    // Words then move under 16 bytes a symbol in a walk, and bytes take a quarter of a byte a symbol of disk. All
    // bounds of a block are held at once.
    if (borders.borders <= work.n() / 64 &&
        borders.most_in_block * sizeof(u64) <= work.memory().total_bytes() / 64 / work.shape().workers)
        return sizeof(u64);
    return borders.borders <= work.n() / 4 ? 1 : 0;
}

/// It never falls as `value` rises, and that is all that matters.
template <class t_bound>
t_bound bound_of(u64 value, lf::walker at) {
    if constexpr (std::is_same_v<t_bound, u64>) {
        return value << 16 | lf::place_of(at);
    } else {  // a floating-point number with three bits of mantissa
        const auto real = static_cast<float>(static_cast<std::int64_t>(value + 1));
        u32 bits = 0;
        std::memcpy(&bits, &real, sizeof bits);
        return static_cast<u8>(std::min<u32>((bits >> 20) - (127 << 3), unset));
    }
}

}  // namespace

u64 run_filter::size_bytes(const workspace& work, const run_borders& borders) {
    const u64 requests = work.job.access() == disk_access::direct ? 3 * io::read_ahead::window_requests : 0;
    return 11 * work.shape().block_ranks / 2 + borders.most_in_block * bound_bytes_for(work, borders) +
           (1 + requests) * work.job.request_bytes();
}

run_filter::run_filter(workspace& work, const run_borders& borders, bound_files& bounds)
    : space_(&work.space),
      borders_(&borders),
      files_(&bounds),
      bound_bytes_(bound_bytes_for(work, borders)),
      trees_(work.job, work.shape()),
      stand_ins_(work.memory(), lf::max_batch_walkers(work.shape())),
      at_borders_(work.memory(), stand_ins_.size()),
      descent_(work.memory(), work.shape(), stand_ins_.size()),
      slots_(work.memory(), stand_ins_.size()),
      in_(work.memory(), work.shape().stream_bytes / 2, io::read_ahead(work.job)),
      out_(work.memory(), work.job.request_bytes()),
      bounds_(work.memory(), borders.most_in_block * bound_bytes_) {
    in_.read_in_place();
}

void run_filter::announce(lf::chunk_range range) {
    close_chunk();
    trees_.announce(borders_->trees, range);
    trees_.start_fetching();
    in_.forget_announced();
    for (size_t chunk = range.first; chunk < range.end; ++chunk) in_.announce((*files_)[chunk]);
}

void run_filter::locate(const lf::block& at, span<const lf::walker> walkers) {
    at_ = at;
    walkers_ = walkers;
    const lf::block_tree& tree = trees_.load(borders_->trees[at.chunk], at);
    std::array<u64, 2> counts{};
    tree.count_symbols(counts);
    block_borders_ = counts[1];

    lf::walker* const stand_ins = stand_ins_.data();
    for (size_t i = 0; i < walkers.size(); ++i) stand_ins[i] = lf::make_walker(i, lf::place_of(walkers[i]));
    border_walkers_ = 0;
    descent_.run(tree, {stand_ins, walkers.size()}, [&, walkers](u8 is_border, span<const lf::walker> found) {
        u32* const slots = slots_.data();
        for (const lf::walker w : is_border != 0 ? found : span<const lf::walker>()) {
            slots[lf::id_of(w)] = 2U * static_cast<u16>(w) + 1;
            at_borders_[border_walkers_++] = walkers[lf::id_of(w)];
        }
        // Any other place has fallen by the borders before it, and a block starts with one.
        for (const lf::walker w : is_border != 0 ? span<const lf::walker>() : found)
            slots[lf::id_of(w)] = 2U * static_cast<u16>(walkers[lf::id_of(w)] - w - 1);
    });
}

template <class t_bound>
span<const lf::walker> run_filter::keep_within(u64* values, u64 absent, u64 unknown_id) {
    const span<const lf::walker> walkers = walkers_;
    const u32* const slots = slots_.data();
    auto* const bounds = reinterpret_cast<t_bound*>(bounds_.data());
    lf::walker* const kept = stand_ins_.data();
    size_t count = 0;
    for (size_t i = 0; i < walkers.size(); ++i) {
        t_bound& bound = bounds[slots[i] / 2];
        const t_bound own = bound_of<t_bound>(values[i], walkers[i]);
        if (own > bound && slots[i] % 2 == 0 && lf::id_of(walkers[i]) != unknown_id) continue;
        if (values[i] != absent) bound = std::min(bound, own);
        values[count] = values[i];
        kept[count++] = walkers[i];
    }
    return {kept, count};
}

span<const lf::walker> run_filter::keep_least(u64* values, u64 absent, u64 unknown_id) {
    if (bound_bytes_ == 0) return walkers_;
    open_block();
    return bound_bytes_ == 1 ? keep_within<u8>(values, absent, unknown_id)
                             : keep_within<u64>(values, absent, unknown_id);
}

void run_filter::open_block() {
    if (open_ && open_->first_rank == at_.first_rank) return;
    if (!open_ || open_->chunk != at_.chunk) {
        close_chunk();
        io::scratch_file& file = (*files_)[at_.chunk];
        in_.consume(std::exchange(file, io::scratch_file(*space_, at_.worker, io::lifetime::one_pass)));
        out_.open(file);
        passed_ = 0;
    }
    open_ = at_;
    const u64 first = trees_.occurrences_before(1) * bound_bytes_;
    while (passed_ < first) slide(std::min(first - passed_, bounds_.size()));
    slide(block_borders_ * bound_bytes_);
}

void run_filter::slide(size_t count) {
    out_.write(bounds_.first(std::exchange(held_, count)));
    const size_t stored = std::min(count, in_.remaining_bytes());
    in_.read(bounds_.first(stored));
    std::fill_n(bounds_.begin() + stored, count - stored, unset);
    passed_ += count;
}

void run_filter::close_chunk() {
    if (!std::exchange(open_, std::nullopt)) return;
    slide(0);
    io::copy(in_, out_);
    in_.consume({});
    out_.flush();
}

}  // namespace plcp_em::walk
