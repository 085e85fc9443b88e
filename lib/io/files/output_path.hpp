// Where an output will go, and whether it can.
#pragma once

#include <string>

namespace plcp_em::io {

class output_path {
  public:
    /// Follows symbolic links, also to a file that is yet to be. Throws an `input_error` if the path leads to no
    /// regular file, and an `io_error` if nothing could be renamed onto it.
    explicit output_path(const std::string& name);

    const std::string& file() const { return file_; }
    const std::string& folder() const { return folder_; }
    bool is_same(const output_path& other) const;

    bool is_taken() const;
    /// Gives an open file the mode of the one that it will replace, and its owner and group as far as allowed.
    void pass_on_access(int descriptor) const;

  private:
    std::string name_, file_, folder_;
};

}  // namespace plcp_em::io
