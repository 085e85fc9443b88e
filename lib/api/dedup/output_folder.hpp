// The folder that gets a file for each one of a corpus.
#pragma once

#include "io/files/output.hpp"
#include "plcp_em/dedup.hpp"

namespace plcp_em::api {

class output_folder {
  public:
    /// Throws an `input_error` if two outputs would have one name, or if the folder holds an input. Changes nothing.
    output_folder(const std::vector<input_file>& corpus, const dedup_request& wanted);

    /// Throws an `io_error` if nothing can be written there.
    void create(io::job& job);
    io::output open(io::job& job, const input_file& input) const { return {job, {path_of(input)}, hidden_files_}; }
    /// Tells the file that is there now from any other.
    u64 stamp_of(const input_file& input) const;

  private:
    std::string path_of(const input_file& input) const;

    const std::vector<input_file>* corpus_;
    std::string folder_;
    std::optional<std::vector<std::string>> hidden_files_;
};

}  // namespace plcp_em::api
