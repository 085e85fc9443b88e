#include "thresholds/thresholds.hpp"

#include <deque>

#include "io/checkpoint/saved_output.hpp"
#include "io/job.hpp"
#include "thresholds/borders.hpp"
#include "thresholds/minima.hpp"
#include "walk/to_rank/rank_order.hpp"

namespace plcp_em::thresholds {
namespace {

/// Takes, by rising rank, the positions of the borders, and the LCP values of the borders and the first least one of
/// each run. Any further rows do no harm.
class threshold_writer {
  public:
    threshold_writer(walk::workspace& work, size_t buffer_bytes, const threshold_sinks& to, const file_form& form)
        : job_(&work.job),
          value_runs_(work.memory(), work.root_bwt, buffer_bytes),
          position_runs_(work.memory(), work.root_bwt, buffer_bytes),
          runs_out_(work.memory(), buffer_bytes, {open(to.runs.heads), open(to.runs.lengths)}, form),
          values_(work.memory(), buffer_bytes, open(to.values), form.number_bytes),
          ranks_(work.memory(), buffer_bytes, open(to.ranks), form.number_bytes),
          firsts_(work.memory(), buffer_bytes, open(to.first_samples), form.number_bytes),
          lasts_(work.memory(), buffer_bytes, open(to.last_samples), form.number_bytes) {}

    void put(const walk::row_block& rows) {
        for (size_t i = 0; i < rows.positions.cells.size(); ++i)
            put_position(rows.at.first_rank + rows.positions.place_of(i), rows.positions.cells[i]);
        for (size_t i = 0; i < rows.values.cells.size(); ++i)
            put_value(rows.at.first_rank + rows.values.place_of(i), rows.values.cells[i]);
    }

    void describe(io::archive& saved) {
        saved.settle(0, [this] { flush(); });
        for (io::saved_output& each : files_) each.describe(saved);
        value_runs_.describe(saved);
        position_runs_.describe(saved);
        minima_.describe(saved);
    }

    void finish() {
        flush();
        for (io::saved_output& each : files_) each.finish();
    }

  private:
    io::sink* open(io::sink* target) { return target != nullptr ? &files_.emplace_back(*job_, *target) : nullptr; }

    void put_value(u64 rank, u64 value) {
        const run& own = value_runs_.at(rank);
        minima_.lower({value, rank});
        if (rank == own.first_rank) {
            const minimum threshold = minima_.close(own.symbol);
            runs_out_.put(own);
            values_.put(threshold.value);
            ranks_.put(threshold.rank);
        }
        if (rank + 1 == own.end_rank && own.symbol != 0) minima_.open(own.symbol);  // no two terminators are equal
    }

    void put_position(u64 rank, u64 position) {
        const run& own = position_runs_.at(rank);
        const auto put_to = [=](number_writer& out) {
            out.put(rank);
            out.put(position);
        };
        if (rank == own.first_rank) put_to(firsts_);
        if (rank + 1 == own.end_rank) put_to(lasts_);
    }

    void flush() {
        runs_out_.flush();
        for (number_writer* each : {&values_, &ranks_, &firsts_, &lasts_}) each->flush();
    }

    io::job* job_;
    std::deque<io::saved_output> files_;
    run_cursor value_runs_, position_runs_;
    open_minima minima_;
    run_writer runs_out_;
    number_writer values_, ranks_, firsts_, lasts_;
};

}  // namespace

void write_thresholds(walk::workspace& work, format::packed_array plcp, const threshold_sinks& to,
                      const file_form& form) {
    const walk::run_borders borders = find_borders(work);
    if (to.on_runs) to.on_runs(borders.runs);
    walk::row_columns wanted{std::nullopt, std::move(plcp), &borders};
    if (to.first_samples != nullptr) wanted.positions.emplace();

    const u64 free_bytes = work.memory().free_bytes();
    threshold_writer out(work, buffer_bytes_in(work.memory()), to, form);
    walk::row_receiver receiver{[&](const walk::row_block& rows) { out.put(rows); }};
    receiver.describe = [&](io::archive& saved) {
        saved.require(to.runs.heads != nullptr, to.runs.lengths != nullptr);
        out.describe(saved);
    };
    receiver.held_bytes = free_bytes - work.memory().free_bytes();
    walk::scan_rows(work, {"thresholds"}, std::move(wanted), receiver);
    out.finish();
}

}  // namespace plcp_em::thresholds
