#include "walk/derive/prepare_samples.hpp"

#include "io/checkpoint/saved_state.hpp"
#include "io/job.hpp"
#include "walk/derive/derive_samples.hpp"
#include "walk/derive/derive_strings.hpp"
#include "walk/proof_failure.hpp"
#include "walk/sampled_walk.hpp"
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

root_samples derive(const lf::bwt_levels& bwt, const plan& layout, const bwt_arrays& from, u64 first_rank) {
    const bool linear = from.shape == string_shape::linear;
    const known_suffix origin = linear ? known_suffix{0, bwt.shape().n - 1} : known_suffix{first_rank, 0};
    return io::resumable<root_samples>(bwt.job(), "samples", [&] {
        std::optional<format::packed_array> derived = derive_samples(bwt, layout, origin);
        if (!derived) refuse_cycles(from);
        return root_samples{std::move(*derived), layout.stride};
    });
}

/// Thins out the samples, picks them from the suffix array, or derives them. `bwt` is that of the root.
walk_samples prepare_samples(const lf::bwt_levels& bwt, const plan& layout, const bwt_arrays& from, u64 terminators) {
    if (from.shape == string_shape::collection) {
        const auto strings = io::resumable<derived_strings>(bwt.job(), "samples", [&] {
            std::optional<derived_strings> derived = derive_strings(bwt, layout, terminators);
            if (!derived) refuse_cycles(from);
            return *std::move(derived);
        });
        return {{strings.samples, strings.rate}, {}, from.bwt.name(), strings.ends};
    }
    const u64 exponent = from.bwt.size / bwt.shape().n;
    if (const auto* array = std::get_if<suffix_array>(&from.positions)) {
        const auto picked = io::resumable<format::packed_array>(
            bwt.job(), "samples", [&] { return pick_from_suffix_array(bwt, array->positions); });
        return {{picked, least_stride, 1, exponent}, {}, array->positions.name()};
    }
    const auto* given = std::get_if<format::isa_samples>(&from.positions);
    if (given == nullptr) return {derive(bwt, layout, from, 0), {}, from.bwt.name()};

    const u64 every = ceil_div(least_stride, given->rate);
    const root_samples thinned{given->ranks, given->rate * every, every, exponent};
    if (has_fit_samples(from)) return {thinned, {}, given->ranks.name()};
    return {derive(bwt, layout, from, given->ranks.at(0) / exponent), thinned, given->ranks.name()};
}

/// The BWT alone tells which file is wrong.
[[noreturn]] void blame_input(workspace& work) {
    work.space.keep_in_ram(work.layout.otherwise);
    if (work.samples->ends) format::throw_changed(work.from.bwt.name());  // it was proved as the samples were derived
    if (!derive_samples(*work.levels, work.layout, {0, 0})) refuse_cycles(work.from);
    throw proof_failure(
        work.samples->given_name + ": does not belong to " + work.from.bwt.name() +
        ": its samples are another text's, or damaged; remove the file or write it again, since the BWT "
        "alone will do");
}

}  // namespace

void run_walks(workspace& work, const std::function<void(workspace&)>& use) {
    if (!has_fit_samples(work.from)) work.space.keep_in_ram(work.layout.otherwise);
    work.samples = prepare_samples(*work.levels, work.layout, work.from, work.codes.zeros());
    try {
        use(work);
    } catch (const walk_failure&) {
        blame_input(work);
    } catch (const io::too_many_equal_keys&) {  // walkers that share a rank
        blame_input(work);
    }
    work.levels.reset();
    work.samples.reset();
    work.space.shrink();  // on all threads, which closing the files would not be
}

}  // namespace plcp_em::walk
