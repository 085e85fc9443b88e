// What plcp-em throws. Each message names the file, the cause and, where there is one, the remedy.
#pragma once

#include <stdexcept>

namespace plcp_em {

/// The base of every error that the library reports.
class error : public std::runtime_error {
  public:
    using std::runtime_error::runtime_error;
};

/// An input is missing, malformed, too long, or does not belong to the other inputs.
class input_error : public error {
  public:
    using error::error;
};

/// A system call failed, or the disk is too small for the job.
class io_error : public error {
  public:
    using error::error;
};

/// The job cannot run in `options::ram_bytes`, or can save nothing new within `options::time_limit`.
class budget_error : public error {
  public:
    using error::error;
};

/// `options::on_progress` returned false.
class cancelled_error : public error {
  public:
    using error::error;
};

/// The call has saved new work, and stopped for `options::time_limit`. The same call goes on from there.
class time_limit_error : public cancelled_error {
  public:
    using cancelled_error::cancelled_error;
};

}  // namespace plcp_em
