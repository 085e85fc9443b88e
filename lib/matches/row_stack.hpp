// A stack of rows whose bottom lies in scratch.
#pragma once

#include "io/checkpoint/archive.hpp"
#include "io/memory.hpp"

namespace plcp_em::matches {

struct row {
    u64 position = 0;
    u64 lcp = 0;     ///< With the row before it; on a stack, with the one beneath.
    u64 symbol = 0;  ///< Of the BWT: the one before the position.

    void describe(io::archive& saved) { saved.numbers(position, lcp, symbol); }
};

class row_stack {
  public:
    row_stack(io::scratch_space& space, u64 ram_bytes);

    bool empty() const { return size_ == 0; }
    const row& top() const { return rows_[size_ - 1]; }
    void push(const row& next) {
        if (size_ == rows_.size()) spill();
        rows_[size_++] = next;
    }
    row pop() {
        const row last = rows_[--size_];
        if (size_ == 0 && !bottom_.empty()) refill();
        return last;
    }

    void describe(io::archive& saved);

  private:
    /// Pages of rows, of which those before `end` are on the stack. A file only grows, and a saved one not even that.
    struct page_file {
        io::scratch_file pages;
        u64 end = 0;
    };

    /// Moves the lower half of the rows in RAM to a page.
    void spill();
    void refill();

    io::scratch_space* space_;
    io::buffer<row> rows_;
    io::buffer<u8> page_;
    size_t size_ = 0;  // in RAM. It is 0 only if the stack is empty.
    std::vector<page_file> bottom_;
};

}  // namespace plcp_em::matches
