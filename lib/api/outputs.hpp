// The outputs of one job. They are opened before the long work, so that a bad path fails at once.
#pragma once

#include <list>

#include "io/output.hpp"

namespace plcp_em::api {

class outputs {
  public:
    /// No output may be one of `inputs`.
    outputs(io::job& job, std::vector<input_file> inputs) : job_(&job), inputs_(std::move(inputs)) {}

    io::output& add(const output_file& target, file_role role, const std::string& format);
    /// Puts all in place, once all are on disk, and notes them in the job's report.
    void commit();

  private:
    io::job* job_;
    std::vector<input_file> inputs_;
    std::list<io::output> open_;
    std::vector<file_report> reports_;
};

}  // namespace plcp_em::api
