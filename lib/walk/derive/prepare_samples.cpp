#include "walk/derive/prepare_samples.hpp"

#include "io/job.hpp"
#include "walk/derive/derive_samples.hpp"
#include "walk/derive/derive_strings.hpp"
#include "walk/proof_failure.hpp"
#include "walk/scratch_array.hpp"

namespace plcp_em::walk {
namespace {

[[noreturn]] void refuse_cycles(const bwt_arrays& from) {
    if (from.shape == string_shape::collection) {
        throw proof_failure(from.bwt.name() + ": not the BWT of a collection, since a cycle of its LF mapping has no " +
                            "terminator; if it is not damaged, it may be sorted in another order (`inputs::order`)");
    }
    throw proof_failure(
        from.bwt.name() + ": not the BWT of one string, since its LF mapping is not one cycle; if it is " +
        "not damaged, it may be sorted in another order (`inputs::order`)" +
        (from.shape == string_shape::linear ? " or be that of a circular string (`inputs::shape = circular`)" : ""));
}

format::packed_array pick_from_suffix_array(const lf::bwt_levels& bwt, const format::packed_array& positions) {
    const lf::geometry& shape = bwt.shape();
    const u64 count = ceil_div(positions.size, least_stride);
    bwt.job().begin_phase("pick samples", positions.size);
    io::sorter samples = make_sorter(bwt.space(), count, bit_width(positions.size), count, shape.workers);
    bwt.job().parallel(shape.workers, [&](unsigned worker) {
        const u64 first = positions.size * worker / shape.workers, end = positions.size * (worker + 1) / shape.workers;
        format::array_reader in(bwt.job(), positions, shape.stream_bytes);
        in.scan(first, end, [&](u64 rank, u64 position) {
            if (position % least_stride == 0) samples.push(worker, position / least_stride, rank);
        });
        bwt.job().advance(end - first);
    });
    return to_array(samples, count, bit_width(positions.size), shape.workers);
}

/// Samples that took a pass or a walk to find, and for a collection the ends of its strings.
struct found_samples {
    explicit found_samples(const workspace& work) : rate(work.layout.stride) {
        if (work.from.shape == string_shape::collection) ends.emplace();
    }
    void describe(io::archive& saved) {
        ranks.describe(saved);
        saved.numbers(rate);
        if (ends) ends->describe(saved);
    }

    format::packed_array ranks;
    u64 rate;
    std::optional<string_ends> ends;
};

found_samples find_samples(const workspace& work, u64 exponent) {
    const bwt_arrays& from = work.from;
    found_samples found(work);
    if (const auto* array = std::get_if<suffix_array>(&from.positions)) {
        found.ranks = pick_from_suffix_array(*work.levels, array->positions);
        found.rate = least_stride;
        return found;
    }
    work.job.begin_phase("derive samples", work.n() + work.n() / 4);
    if (found.ends) {
        std::optional<derived_strings> derived = derive_strings(*work.levels, work.layout, work.terminator_ranks());
        if (!derived) refuse_cycles(from);
        found.ranks = derived->samples;
        found.ends = derived->ends;
        return found;
    }
    const auto* given = std::get_if<format::isa_samples>(&from.positions);
    const known_suffix origin = from.shape == string_shape::linear
                                    ? known_suffix{0, work.n() - 1}
                                    : known_suffix{given != nullptr ? given->ranks.at(0) / exponent : 0, 0};
    const std::optional<format::packed_array> derived = derive_samples(*work.levels, work.layout, origin);
    if (!derived) refuse_cycles(from);
    found.ranks = *derived;
    return found;
}

}  // namespace

void prepare_samples(workspace& work) {
    const u64 exponent = work.from.bwt.size / work.n();
    const auto* given = std::get_if<format::isa_samples>(&work.from.positions);
    const auto* array = std::get_if<suffix_array>(&work.from.positions);
    walk_samples& made = work.samples.emplace();
    made.given_name = (given != nullptr ? given->ranks : array != nullptr ? array->positions : work.from.bwt).name();
    if (given != nullptr) {
        const u64 every = ceil_div(least_stride, given->rate);
        made.starts = {given->ranks, given->rate * every, every, exponent};
        if (has_fit_samples(work.from)) return;
        made.coarse = made.starts;
    }
    work.space.keep_in_ram(work.layout.otherwise);
    const auto found = work.resumable<found_samples>("samples", [&] { return find_samples(work, exponent); });
    made.starts = {found->ranks, found->rate, 1, array != nullptr ? exponent : 1};
    made.ends = found->ends;
}

// The BWT alone tells which file is wrong.
void blame_input(workspace& work) {
    work.space.keep_in_ram(work.layout.otherwise);
    if (work.samples->ends) format::throw_changed(work.from.bwt.name());  // it was proved as the samples were derived
    work.job.begin_phase("derive samples", work.n() + work.n() / 4);
    if (!derive_samples(*work.levels, work.layout, {0, 0})) refuse_cycles(work.from);
    throw proof_failure(
        work.samples->given_name + ": does not belong to " + work.from.bwt.name() +
        ": its samples are another text's, or damaged; remove the file or write it again, since the BWT "
        "alone will do");
}

}  // namespace plcp_em::walk
