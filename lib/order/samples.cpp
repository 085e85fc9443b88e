#include "order/samples.hpp"

#include "order/derive_samples.hpp"
#include "order/derive_strings.hpp"
#include "order/proof_failure.hpp"
#include "order/scratch_array.hpp"

namespace plcp_em::order {
namespace {

using std::to_string;

constexpr const char* remedy = "; remove the file or write it again, since the BWT alone will do";

[[noreturn]] void refuse_entry(const format::packed_array& entries, u64 index, const format::packed_array& bwt) {
    throw proof_failure(entries.name() + ": entry " + to_string(index) + " is " + to_string(entries.at(index)) +
                        ", which is out of range for the " + to_string(bwt.size) + " symbols of " + bwt.name() +
                        remedy);
}

void check_entries(io::job& job, const format::packed_array& entries, u64 expected, const format::packed_array& bwt) {
    if (entries.size != expected) {
        throw proof_failure(entries.name() + ": has too " + (entries.size < expected ? "few" : "many") +
                            " entries: " + to_string(entries.size) + ", but the " + to_string(bwt.size) +
                            " symbols of " + bwt.name() + " need " + to_string(expected) + remedy);
    }
    const u64 parts =
        std::min<u64>({job.threads(), job.memory().free_bytes() / mib + 1, ceil_div(entries.size, 64 * kib)});
    job.parallel(static_cast<unsigned>(parts), [&](unsigned part) {
        format::array_reader in(job, entries, 64 * kib);
        in.scan(entries.size * part / parts, entries.size * (part + 1) / parts, [&, n = bwt.size](u64 i, u64 value) {
            if (value >= n) refuse_entry(entries, i, bwt);
        });
    });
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
    std::optional<format::packed_array> derived = derive_samples(bwt, layout, origin);
    if (!derived) refuse_cycles(from);
    return {std::move(*derived)};
}

}  // namespace

void check_positions(io::job& job, const bwt_arrays& from) {
    if (const auto* samples = std::get_if<format::isa_samples>(&from.positions)) {
        check_entries(job, samples->ranks, ceil_div(from.bwt.size, samples->rate), from.bwt);
    } else if (const auto* array = std::get_if<suffix_array>(&from.positions)) {
        check_entries(job, array->positions, from.bwt.size, from.bwt);
    }
}

bool has_fit_samples(const bwt_arrays& from) {
    const auto* given = std::get_if<format::isa_samples>(&from.positions);
    return given != nullptr && given->rate <= 2 * least_stride;
}

walk_samples prepare_samples(const lf::bwt_levels& bwt, const plan& layout, const bwt_arrays& from, u64 terminators) {
    if (from.shape == string_shape::collection) {
        std::optional<derived_strings> derived = derive_strings(bwt, layout, terminators);
        if (!derived) refuse_cycles(from);
        return {{derived->samples}, {}, from.bwt.name(), derived->ends};
    }
    const u64 exponent = from.bwt.size / bwt.shape().n;
    if (const auto* array = std::get_if<suffix_array>(&from.positions)) {
        return {
            {pick_from_suffix_array(bwt, array->positions), least_stride, 1, exponent}, {}, array->positions.name()};
    }
    const auto* given = std::get_if<format::isa_samples>(&from.positions);
    if (given == nullptr) return {derive(bwt, layout, from, 0), {}, from.bwt.name()};

    const u64 every = ceil_div(least_stride, given->rate);
    const root_samples thinned{given->ranks, given->rate * every, every, exponent};
    if (has_fit_samples(from)) return {thinned, {}, given->ranks.name()};
    return {derive(bwt, layout, from, given->ranks.at(0) / exponent), thinned, given->ranks.name()};
}

void refuse_cycles(const bwt_arrays& from) {
    if (from.shape == string_shape::collection) {
        throw proof_failure(from.bwt.name() + ": not the BWT of a collection, since a cycle of its LF mapping has no " +
                            "terminator; if it is not damaged, it may be sorted in another order (--order)");
    }
    throw proof_failure(from.bwt.name() +
                        ": not the BWT of one string, since its LF mapping is not one cycle; if it is " +
                        "not damaged, it may be sorted in another order (--order)" +
                        (from.shape == string_shape::linear ? " or be that of a circular string (--circular)" : ""));
}

}  // namespace plcp_em::order
