// The merge of one walk's drops into blocks of rows.
#pragma once

#include "walk/to_rank/slice_walk.hpp"

namespace plcp_em::walk {

class row_merger {
  public:
    row_merger(workspace& work, slice_drops& dropped, const row_receiver& receiver);

    /// Hands these chunks to the receiver, and gives their disk back on the way.
    void merge(const slice& some);

  private:
    /// Turns what walkers have dropped for their positions into those.
    void correct_positions(const row_block& rows);

    workspace* work_;
    slice_drops* dropped_;
    const row_receiver* receiver_;
    std::optional<string_ends::cursor> ends_;
};

}  // namespace plcp_em::walk
