// What every construction starts with: checked input, a plan, scratch space, and the BWT recoded for LF.
#pragma once

#include "io/checkpoint/saved_state.hpp"
#include "lf/trees/levels.hpp"
#include "walk/bwt_arrays.hpp"
#include "walk/plan.hpp"
#include "walk/samples.hpp"

namespace plcp_em::walk {

/// Throws an `io_error` or a `budget_error` if the length alone shows that the disk or the budget is too small.
void require_resources(io::job& job, const bwt_arrays& from);

/// Calls that, throws an `input_error` for what is wrong at first sight, and chooses the job's access to the disk.
bwt_arrays admit(io::job& job, bwt_arrays from, const tuning& overrides);

/// Whether the BWT's trees and the samples must outlive a walk.
enum class further_walks { none, some };

/// From here on, n and all ranks and positions are those of the primitive root. A linear string is its own root.
struct workspace {
    /// Throws an `input_error` if the terminators are wrong, and an `io_error` if the disk is plainly too small.
    workspace(io::job& owner, bwt_arrays admitted, format::packed_array root, const tuning& overrides);
    workspace(const workspace&) = delete;
    ~workspace();

    io::memory_budget& memory() const { return space.memory(); }
    const lf::geometry& shape() const { return layout.shape; }
    /// Into how many parts to cut a scan: enough to even out the workers' speeds, if each part then fills some
    /// requests.
    u64 parts_for(u64 size_bytes) const;
    u64 n() const { return root_bwt.size; }
    /// The first ranks of a collection, one for each string's terminator; 0 for a single string.
    u64 terminator_ranks() const { return from.shape == string_shape::collection ? codes.zeros() : 0; }

    /// `io::resumable`, for a result that lies in this scratch, and is made blank from this.
    template <class T, class t_compute>
    std::shared_ptr<T> resumable(const std::string& name, t_compute compute) {
        results_.push_back(name);
        return io::resumable<T>(job, name, compute, *this);
    }
    /// For a saved state that is laid out by blocks, chunks or codes.
    void require_layout(io::archive& saved) const;

    io::job& job;
    const bwt_arrays from;
    const format::packed_array root_bwt;
    const lf::symbol_codes codes;
    plan layout;  ///< Fixed once the trees are built.
    io::scratch_space space;
    /// These two are reset after the last walk, to free their disk.
    std::optional<lf::bwt_levels> levels;
    std::optional<walk_samples> samples;
    bool is_text_checked = false;  ///< Whether a walk has compared the given text with the BWT.

  private:
    std::vector<std::string> results_;
};

}  // namespace plcp_em::walk
