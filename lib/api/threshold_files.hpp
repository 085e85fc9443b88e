// The files of `write_thresholds`: their names, the size of their numbers, and those that are the job's own input.
#pragma once

#include "api/open_inputs.hpp"
#include "api/outputs.hpp"
#include "plcp_em/products.hpp"
#include "thresholds/thresholds.hpp"

namespace plcp_em::api {

/// The bytes of each number for a BWT of `n` symbols. Throws an `input_error` if those that are asked for are too few.
unsigned number_bytes_for(const threshold_outputs& to, u64 n);

/// Warns of what the tools that read the files would get wrong, as far as that is known before a BWT is built.
void warn_about_readers(io::job& job, const open_inputs& in, const threshold_outputs& to);

thresholds::file_form form_of(io::job& job, const open_inputs& in, const threshold_outputs& to);
/// Warns if `to.one_terminator` would put the separators out of order.
void warn_about_separators(io::job& job, const open_inputs& in, const threshold_outputs& to);

class threshold_files {
  public:
    /// Opens the outputs. All arguments must outlive this.
    threshold_files(io::job& job, outputs& out, const inputs& from, const threshold_outputs& to);

    /// Throws an `input_error` if an input stands where the runs belong, and is not just what would be written there.
    void check_kept(const open_inputs& in) const;
    thresholds::threshold_sinks sinks(const thresholds::file_form& form) const;

  private:
    io::job* job_;
    const threshold_outputs* to_;
    thresholds::run_sinks runs_;  // null where the file is kept
    io::output *values_, *ranks_, *first_samples_ = nullptr, *last_samples_ = nullptr;
};

}  // namespace plcp_em::api
