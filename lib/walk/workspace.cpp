#include "walk/workspace.hpp"

#include "io/checkpoint/checkpoint.hpp"
#include "io/files/disk_space.hpp"
#include "io/job.hpp"
#include "lf/mark_planes.hpp"
#include "walk/proof_failure.hpp"

namespace plcp_em::walk {
namespace {

using std::to_string;

void check_terminators(const bwt_arrays& from, u64 zeros) {
    if (from.shape == string_shape::circular || zeros == 1 || (zeros > 1 && from.shape == string_shape::collection))
        return;
    throw proof_failure(from.bwt.name() +
                        (zeros == 0 ? ": the BWT has no terminator (symbol 0); append a 0 to the text"
                                    : ": the BWT has " + to_string(zeros) +
                                          " terminators (symbol 0), so it is a BWT of several strings; read it as a "
                                          "collection (`inputs::shape = collection`)") +
                        ", or treat it as a circular string (`inputs::shape = circular`)");
}

problem problem_of(const workspace& work) {
    const bool derives = !has_fit_samples(work.from) && !std::holds_alternative<suffix_array>(work.from.positions);
    return {work.n(), work.codes.largest_code(), work.from.text.has_value(), derives};
}

/// The extensions of the empty word are the symbols.
u64 count_symbols(const lf::bwt_levels& bwt) {
    lf::mark_planes planes(bwt);
    planes.step({});
    std::atomic<u64> intervals{0};
    planes.finish({{}, [&](const lf::block&, lf::mark_planes::planes in) {
                       intervals += bwt.shape().cpu->count_ones(in.marks);
                   }});
    return intervals;
}

}  // namespace

void require_resources(io::job& job, const bwt_arrays& from) {
    if (from.shape == string_shape::circular) return;  // a power's root may be far shorter
    const u64 n = from.bwt.size, ram_bytes = job.memory().total_bytes();
    const u64 least_bytes = least_ram_bytes(n, from.text.value_or(from.bwt).width);
    if (ram_bytes < least_bytes) {
        throw budget_error(from.bwt.name() + ": its " + to_string(n) + " symbols need an `options::ram_bytes` of " +
                           to_string(least_bytes / mib) + "M or more");
    }
    io::require_disk(job, job.scratch_dir(), least_scratch_bytes(n, ram_bytes));
}

bwt_arrays admit(io::job& job, bwt_arrays from, const tuning& overrides) {
    const format::packed_array& bwt = from.bwt;
    if (bwt.size == 0) {
        throw input_error(bwt.name() + ": holds no symbols; " +
                          (from.shape != string_shape::circular ? "even the empty text's BWT has its terminator, 0"
                                                                : "a circular string needs at least one"));
    }
    if (bwt.size > io::max_symbols) {
        throw input_error(bwt.name() + ": holds " + to_string(bwt.size) +
                          " symbols, past the limit of 2^44; split the text");
    }
    if (from.text && from.text->size != bwt.size) {
        throw proof_failure(from.text->name() + ": is not the text of " + bwt.name() + ": it has " +
                            to_string(from.text->size) + " symbols, not " + to_string(bwt.size) +
                            "; remove it, since the text can be rebuilt from the BWT");
    }
    require_resources(job, from);
    job.begin_phase("scan", bwt.size);
    job.memory().leave_room_for_heap();
    prepare_access(job, bwt, overrides);
    if (from.shape == string_shape::collection) from.positions = {};
    check_positions(job, from);
    // Without samples, nothing says which rotation the text is.
    if (from.shape == string_shape::circular && std::holds_alternative<std::monostate>(from.positions))
        from.text.reset();
    return from;
}

workspace::workspace(io::job& owner, bwt_arrays admitted, format::packed_array root, const tuning& overrides)
    : job(owner),
      from(std::move(admitted)),
      root_bwt(std::move(root)),
      codes(owner, root_bwt, overrides.max_table_symbols),
      layout(make_plan(owner, problem_of(*this), overrides)),
      space(owner, layout.scratch) {
    check_terminators(from, codes.zeros());
    job.summary().strings = std::max<u64>(terminator_ranks(), 1);
    job.summary().n = from.bwt.size;
    job.summary().sigma = codes.sigma().value_or(0);
    const u64 scratch_bytes =
        least_scratch_bytes(n(), std::min(layout.during_walk.total_bytes, layout.scratch.max_resident_bytes));
    io::require_disk(job, job.scratch_dir(), scratch_bytes);
    space.keep_in_ram(layout.during_rounds);
    levels.emplace(space, layout.shape, root_bwt, codes);
    choose_stride(layout, job, problem_of(*this), levels->sweep_cost(), overrides);
    io::require_disk(job, job.scratch_dir(), scratch_bytes);  // again, now that the trees have taken theirs
    if (!codes.sigma()) job.summary().sigma = count_symbols(*levels);
    if (job.saves() != nullptr) job.saves()->files().make_room = [this] { space.punch_holes(); };
}

workspace::~workspace() {
    for (const std::string& name : results_) io::withdraw_result(job, name);
    if (job.saves() != nullptr) job.saves()->files().make_room = nullptr;
}

void workspace::require_layout(io::archive& saved) const {
    saved.require(shape().block_ranks, shape().chunk_ranks, shape().stretch_ranks, shape().digit_bits,
                  codes.largest_code());
}

u64 workspace::parts_for(u64 size_bytes) const {
    constexpr u64 most_per_worker = 16;
    return shape().workers *
           std::clamp<u64>(size_bytes / shape().workers / (4 * job.request_bytes()), 1, most_per_worker);
}

}  // namespace plcp_em::walk
