// The outputs of one job. They are opened before the long work, so that a bad path fails at once.
#pragma once

#include <list>

#include "io/files/output.hpp"
#include "plcp_em/inputs.hpp"
#include "plcp_em/report.hpp"

namespace plcp_em::api {

class outputs {
  public:
    /// `from` must outlive this.
    outputs(io::job& job, const inputs& from) : job_(&job), from_(&from) {}

    /// Throws an `input_error` if `target` would replace an input, or any FASTA or FASTQ file.
    io::output& add(const output_file& target, file_role role, const std::string& format);
    /// The outputs are of no use without each other. So if one cannot be put in place, those before it are removed.
    void commit_all_or_none() { all_or_none_ = true; }
    /// Puts all in place, once all are on disk, and notes them in the job's report.
    void commit();

  private:
    io::job* job_;
    const inputs* from_;
    bool all_or_none_ = false;
    std::list<io::output> open_;
    std::vector<file_report> reports_;
};

}  // namespace plcp_em::api
