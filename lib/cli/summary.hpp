// What a finished command says about itself, to people or as JSON.
#pragma once

#include "corpus_summary.hpp"
#include "request.hpp"

namespace plcp_em::cli {

/// What the files of a text held. Only the first few are kept one by one.
class text_summary {
  public:
    void add(const file_report& file);

    const std::vector<file_report>& first_files() const { return first_files_; }
    std::uint64_t files() const { return files_; }
    /// As if all were one file. In one string a byte joins the records of two.
    file_report total(string_shape shape, const text_options& form) const;
    std::uint64_t records() const { return total_ ? total_->text.value().records : 0; }

  private:
    std::vector<file_report> first_files_;
    std::optional<file_report> total_;
    std::uint64_t files_ = 0, joints_ = 0;
};

/// Prints what `asked.quiet` and `asked.json` call for.
void print_summary(const request& asked, const verdict& done, const text_summary& text);
void print_summary(const request& asked, const verdict& done, const corpus_summary& corpus);

}  // namespace plcp_em::cli
