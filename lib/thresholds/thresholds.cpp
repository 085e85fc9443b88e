#include "thresholds/thresholds.hpp"

#include "io/job.hpp"
#include "thresholds/borders.hpp"
#include "thresholds/minima.hpp"
#include "walk/to_rank/rank_order.hpp"

namespace plcp_em::thresholds {
namespace {

/// Takes LCP values by rising rank: at least those of the borders, and the first least one of each run.
class threshold_writer {
  public:
    threshold_writer(walk::workspace& work, size_t buffer_bytes, const threshold_sinks& to, const file_form& form)
        : runs_(work.memory(), work.root_bwt, buffer_bytes),
          runs_out_(work.memory(), buffer_bytes, to.runs, form),
          values_(work.memory(), buffer_bytes, to.values, form.number_bytes),
          ranks_(work.memory(), buffer_bytes, to.ranks, form.number_bytes) {}

    void put(u64 rank, u64 value) {
        const run& own = runs_.at(rank);
        minima_.lower({value, rank});
        if (rank == own.first_rank) {
            const minimum threshold = minima_.close(own.symbol);
            runs_out_.put(own);
            values_.put(threshold.value);
            ranks_.put(threshold.rank);
        }
        if (rank + 1 == own.end_rank && own.symbol != 0) minima_.open(own.symbol);  // no two terminators are equal
    }

    void flush() {
        runs_out_.flush();
        values_.flush();
        ranks_.flush();
    }

  private:
    run_cursor runs_;
    open_minima minima_;
    run_writer runs_out_;
    number_writer values_, ranks_;
};

/// Takes positions by rising rank: at least those of the borders.
class sample_writer {
  public:
    sample_writer(walk::workspace& work, size_t buffer_bytes, const threshold_sinks& to, const file_form& form)
        : runs_(work.memory(), work.root_bwt, buffer_bytes),
          firsts_(work.memory(), buffer_bytes, to.first_samples, form.number_bytes),
          lasts_(work.memory(), buffer_bytes, to.last_samples, form.number_bytes) {}

    void put(u64 rank, u64 position) {
        const run& own = runs_.at(rank);
        const auto put_to = [=](number_writer& out) {
            out.put(rank);
            out.put(position);
        };
        if (rank == own.first_rank) put_to(firsts_);
        if (rank + 1 == own.end_rank) put_to(lasts_);
    }

    /// A walker at a terminator is seen in another's rank, so these come from the strings' lengths.
    void put_terminators(io::job& job, const walk::string_ends& ends) {
        u64 rank = 0, end = 0;
        ends.for_each_length(job, [&](u64 length) { put(rank++, (end += length + 1) - 1); });
    }

    void flush() {
        firsts_.flush();
        lasts_.flush();
    }

  private:
    run_cursor runs_;
    number_writer firsts_, lasts_;
};

}  // namespace

void write_thresholds(walk::workspace& work, format::packed_array plcp, const threshold_sinks& to,
                      const file_form& form) {
    const walk::run_borders borders = find_borders(work);
    if (to.on_runs) to.on_runs(borders.runs);

    walk::rank_order_request request;
    request.name = "thresholds";
    request.plcp = std::move(plcp);
    request.only_at = &borders;
    const u64 free_bytes = work.memory().free_bytes(), buffer_bytes = buffer_bytes_in(work.memory());
    threshold_writer thresholds(work, buffer_bytes, to, form);
    request.values.deliver = [&](size_t, const lf::block& at, span<const u64> drops) {
        for (const u64 drop : drops) thresholds.put(at.first_rank + static_cast<u16>(drop), drop >> 16);
    };
    std::optional<sample_writer> samples;
    if (to.first_samples != nullptr) {
        samples.emplace(work, buffer_bytes, to, form);
        if (work.samples->ends) samples->put_terminators(work.job, *work.samples->ends);
        request.on_sample = [&, terminators = work.terminator_ranks()](u64 rank, u64 position) {
            if (rank >= terminators) samples->put(rank, position);
        };
    }
    request.held_bytes = free_bytes - work.memory().free_bytes();
    walk::stream_rank_order(work, std::move(request));
    thresholds.flush();
    if (samples) samples->flush();
}

}  // namespace plcp_em::thresholds
