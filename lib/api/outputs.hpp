// The outputs of one job. They are opened before the long work, so that a bad path fails at once.
#pragma once

#include <list>

#include "api/array_sink.hpp"
#include "io/checkpoint/saved_state.hpp"
#include "io/files/output.hpp"
#include "plcp_em/products.hpp"

namespace plcp_em::api {

class outputs {
  public:
    /// `from` must outlive this.
    outputs(io::job& job, const inputs& from) : job_(&job), from_(&from) {}

    /// Throws an `input_error` if `target` would replace an input, or any FASTA or FASTQ file.
    io::output& add(const output_file& target, file_role role, const std::string& format);
    /// Null if there is no `target`.
    io::output* add_if(const std::optional<output_file>& target, file_role role, const std::string& format) {
        return target ? &add(*target, role, format) : nullptr;
    }
    array_sink add_array(const std::optional<array_output>& array, file_role role, sdsl_format format);
    /// Throws an `io_error` if `needed_bytes` plainly do not fit beside `sink`, if that is one of these.
    void require_room(const io::sink* sink, u64 needed_bytes) const;
    /// The outputs are of no use without each other. So if one cannot be put in place, those before it are removed.
    void commit_all_or_none() { all_or_none_ = true; }
    /// Once the checkpoint is claimed: whether an earlier run has put these very files in place, in this `form`, and
    /// was killed while it cleared the checkpoint. Then only `commit` is left to do.
    bool are_in_place(u64 form = 0);
    /// Puts all in place, once all are on disk, and notes them in the job's report. Old files never stand beside new.
    void commit();

  private:
    using stamp_list = std::vector<std::pair<u64, u64>>;

    stamp_list stamps() const;
    /// What a checkpoint knows of a finished job.
    io::saved_state state_of(stamp_list& stamps);
    void put_in_place();

    io::job* job_;
    const inputs* from_;
    bool all_or_none_ = false, are_in_place_ = false;
    std::optional<u64> form_;  // set if a later run will ask `are_in_place`
    std::list<io::output> open_;
    std::vector<file_report> reports_;
};

}  // namespace plcp_em::api
