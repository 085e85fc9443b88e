// The merge of one walk's drops into blocks of rows.
#pragma once

#include "walk/to_rank/slice_walk.hpp"

namespace plcp_em::walk {

class row_merger {
  public:
    row_merger(workspace& work, slice_drops& dropped, std::optional<format::packed_array> symbols,
               const row_receiver& receiver);

    /// Hands these chunks to the receiver, and gives their disk back on the way.
    void merge(const slice& some);

  private:
    void run_series(const slice& some);
    /// Turns what walkers have dropped for their positions and strings into those.
    void correct(const row_block& rows);

    workspace* work_;
    slice_drops* dropped_;
    std::optional<format::packed_array> symbols_;
    const row_receiver* receiver_;
    std::optional<string_ends::cursor> ends_;
};

}  // namespace plcp_em::walk
