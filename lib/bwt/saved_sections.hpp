// The copies of the sorted sections in a checkpoint. Merges write over their input, so the builder's own files cannot
// serve.
#pragma once

#include "bwt/merge/merge.hpp"
#include "io/checkpoint/archive.hpp"

namespace plcp_em::bwt {

class saved_sections {
  public:
    explicit saved_sections(sort_state& work) : work_(&work) {}

    /// Before an offer. Only the sections that have changed since the last will be copied.
    void take(const section_stack& sorted);
    void describe(io::archive& saved);
    /// Puts those that have been loaded into the builder's files.
    section_stack restore();
    /// Whether the loaded ones can be restored.
    bool are_whole_leaves() const;

  private:
    struct copy {
        section sorted;
        section_ends ends;
        io::shared_source rows, tiles;
    };

    sort_state* work_;
    std::vector<copy> copies_;
};

}  // namespace plcp_em::bwt
