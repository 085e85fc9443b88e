// The second reading of a file: it copies each document, less its cuts.
#pragma once

#include "api/dedup/cuts.hpp"
#include "format/corpus/corpus.hpp"
#include "plcp_em/dedup.hpp"

namespace plcp_em::api {

constexpr std::string_view ranges_field = "sa_remove_ranges";

class cutter {
  public:
    cutter(io::job& job, format::corpus_file& file, const dedup_request& wanted, io::sink& out)
        : job_(&job), file_(&file), annotates_(wanted.annotate), out_(&out) {}

    /// Takes the next document of `cuts`, and adds it to `counts`.
    void copy_document(cut_list& cuts, dedup_counts& counts);

  private:
    /// Passes over the characters that start before the symbol `end`, and end at most `slack` behind it.
    void pass_characters(u64 end, u64 slack, io::sink* to);
    /// Returns the symbols that were cut.
    u64 copy_text(const format::document& own, cut_list& cuts);
    void note_range(io::key_range range);
    void write_ranges();

    io::job* job_;
    format::corpus_file* file_;
    bool annotates_;
    io::sink* out_;
    u64 position_ = 0;                          // in the document's symbols
    std::string ranges_;                        // of the document so far, as JSON
    std::unique_ptr<io::file> earlier_ranges_;  // if those are many
};

}  // namespace plcp_em::api
