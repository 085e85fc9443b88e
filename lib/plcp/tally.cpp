#include "plcp/tally.hpp"

#include "io/job.hpp"
#include "lf/trees/squeezed_bits.hpp"

namespace plcp_em::plcp {
namespace {

/// Enough for the log and one more round.
constexpr unsigned recent_bits = bit_width(tally::max_logged + 1);
static_assert(recent_bits == 3);

/// Adds a plane of ones to the three planes of a sum.
void count_up(span<const u64> ones, u64* __restrict low, u64* __restrict middle, u64* __restrict high) {
    for (size_t i = 0; i < ones.size(); ++i) {
        const u64 carry = low[i] & ones[i];
        low[i] ^= ones[i];
        high[i] |= middle[i] & carry;
        middle[i] ^= carry;
    }
}

/// One bit of an addition: `sum` += `other` + `carry`.
void add_planes(span<u64> sum, const u64* __restrict other, u64* __restrict carry) {
    for (size_t i = 0; i < sum.size(); ++i) {
        const u64 both = sum[i] & other[i], either = sum[i] ^ other[i];
        sum[i] = either ^ carry[i];
        carry[i] = both | (either & carry[i]);
    }
}

}  // namespace

tally::worker_state::worker_state(io::job& job, const lf::geometry& shape)
    : out(job.memory(), job.request_bytes()), planes(job.memory(), (recent_bits + 2) * shape.block_ranks / 64) {
    const size_t buffer_bytes = std::max(shape.stream_bytes / 4, lf::max_frame_bytes);
    in.reserve(1 + max_logged);
    for (size_t i = 0; i <= max_logged; ++i) {
        in.emplace_back(job.memory(), buffer_bytes,
                        io::read_ahead::within(job, (i == 0 ? 2 : 1) * job.request_bytes()));
    }
}

tally::tally(walk::workspace& work) : work_(&work), workers_(work.shape().workers, work.job, work.shape()) {
    files_.emplace_back(work.shape().chunks());
}

bool tally::log_is_full() const {
    u64 logged_bytes = 0;
    for (size_t round = 1; round < files_.size(); ++round) {
        for (const io::scratch_file& file : files_[round]) logged_bytes += file.size();
    }
    return files_.size() > max_logged || logged_bytes > work_->n() / 8 * 3 / 2;
}

void tally::begin_merge() {
    merged_ = std::exchange(files_, {});
    merged_bits_ = std::exchange(count_bits_, bit_width(rounds_));
}

void tally::begin_round() {
    ++rounds_;
    merged_.clear();
    if (log_is_full()) begin_merge();
    files_.emplace_back(work_->shape().chunks());
}

void tally::begin_taking() {
    ++rounds_;
    begin_merge();
}

void tally::announce(unsigned worker, lf::chunk_range range) {
    for (size_t i = 0; i < merged_.size(); ++i) {
        io::reader& in = workers_[worker].in[i];
        in.forget_announced();
        for (size_t chunk = range.first; chunk < range.end; ++chunk) in.announce(merged_[i][chunk]);
        in.start_fetching();
    }
}

void tally::describe(io::archive& saved) {
    saved.numbers(rounds_, count_bits_);
    saved.list(files_, [&](plane_files& planes) { saved.files(planes); });
}

void tally::add(const lf::block& at, span<const u64> active) {
    io::writer& out = workers_[at.worker].out;
    if (at.index == 0) out.open(files_.back()[at.chunk] = io::scratch_file(work_->space, at.worker));
    const auto store = [&](unsigned /*bit*/, span<const u64> plane) {
        lf::write_squeezed(*work_->shape().cpu, plane, out);
    };
    merged_.empty() ? store(0, active) : take(at, active, store);
    if (work_->shape().ends_chunk(at)) out.flush();
}

void tally::take(const lf::block& at, span<const u64> active,
                 const std::function<void(unsigned, span<const u64>)>& use) {
    worker_state& own = workers_[at.worker];
    const lf::kernels& cpu = *work_->shape().cpu;
    for (size_t i = 0; at.index == 0 && i < merged_.size(); ++i) own.in[i].consume(std::move(merged_[i][at.chunk]));
    const auto plane = [&](size_t i) { return own.planes.all().subspan(i * active.size(), active.size()); };
    const span<u64> carry = plane(recent_bits), loaded = plane(recent_bits + 1);

    std::copy(active.begin(), active.end(), plane(0).begin());
    std::fill(plane(1).begin(), carry.end(), 0);
    for (size_t round = 1; round < merged_.size(); ++round) {
        lf::read_squeezed(cpu, own.in[round], loaded);
        count_up(loaded, plane(0).data(), plane(1).data(), plane(2).data());
    }
    for (unsigned bit = 0; bit < count_bits_; ++bit) {
        const span<u64> sum = plane(std::min(bit, recent_bits - 1));
        if (bit >= recent_bits) std::fill(sum.begin(), sum.end(), 0);
        if (bit < merged_bits_) lf::read_squeezed(cpu, own.in[0], loaded);
        if (bit == merged_bits_) std::fill(loaded.begin(), loaded.end(), 0);
        add_planes(sum, loaded.data(), carry.data());
        use(bit, sum);
    }
}

}  // namespace plcp_em::plcp
