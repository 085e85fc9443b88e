// What one walk leaves at the ranks, for one column.
#pragma once

#include "walk/rank_lists.hpp"
#include "walk/to_rank/drop_codec.hpp"
#include "walk/to_rank/rows.hpp"

namespace plcp_em::walk {

/// How to read the values of one list: each stands for itself times `factor`, plus `offset`.
struct list_scale {
    u64 factor = 1, offset = 0;
};

/// Whether every rank has a drop.
enum class coverage { all_ranks, some_ranks };

class drops {
  public:
    drops(workspace& work, const value_widths& widths, coverage covered)
        : work_(&work), widths_(widths), covered_(covered), lists_(work.space, work.shape()) {}

    /// `values[i]` belongs to the place of `walkers[i]`. As `rank_lists::add`.
    void add(const lf::block& at, span<const lf::walker> walkers, const u64* values, drop_encoder& encoder) {
        if (!walkers.empty()) lists_.add(at, encoder.encode(walkers, values, widths_));
    }
    void end_list(list_scale scale = {}) {
        lists_.end_list();
        scales_.push_back(scale);
    }
    rank_lists& lists() { return lists_; }

    void describe(io::archive& saved);

    class block_reader;

  private:
    workspace* work_;
    value_widths widths_;
    coverage covered_;
    rank_lists lists_;
    std::vector<list_scale> scales_;
};

/// Turns the drops of one block after another into a column.
class drops::block_reader {
  public:
    static u64 size_bytes(const drops& from);
    explicit block_reader(const drops& from);

    void fetch(rank_lists::reader& in, const lf::block& at);
    /// What has been fetched. It is valid until the next call.
    column decode(const lf::block& at);

  private:
    struct scaled_group {
        const_bytes group;
        list_scale scale;
    };

    /// Each list has one group of a block that is not a full batch.
    static size_t group_bytes(const drops& from);

    const drops* from_;
    io::buffer<u64> cells_, dropped_;
    io::buffer<u16> places_;
    io::buffer<u8> stored_;
    std::vector<scaled_group> groups_;
    drop_decoder decoder_;
};

}  // namespace plcp_em::walk
