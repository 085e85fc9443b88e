// The documents of a corpus in order, each with the ranges that are to be cut from it.
#pragma once

#include "format/corpus/documents.hpp"
#include "matches/repeat_ranges.hpp"

namespace plcp_em::api {

class cut_list {
  public:
    cut_list(io::job& job, io::shared_source documents, format::packed_array match_bits, u64 min_length)
        : documents_(job, std::move(documents)),
          ranges_(job, std::move(match_bits), min_length),
          range_(ranges_.next()) {}

    const format::document& next_document() {
        while (next_range()) {
        }
        const format::document& next = documents_.next();
        start_ = std::exchange(end_, end_ + next.symbols + 1);
        return next;
    }
    /// These are about that document. Its ranges count symbols from its start.
    bool is_all_cut() const { return range_ && range_->first == start_ && range_->end + 1 == end_; }
    std::optional<io::key_range> next_range() {
        if (!range_ || range_->first >= end_) return std::nullopt;
        const io::key_range own{range_->first - start_, range_->end - start_};
        range_ = ranges_.next();
        return own;
    }

  private:
    format::document_reader documents_;
    matches::repeat_ranges ranges_;
    std::optional<io::key_range> range_;  // the next
    u64 start_ = 0, end_ = 0;             // of the document, with its terminator
};

}  // namespace plcp_em::api
