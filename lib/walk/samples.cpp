#include "walk/samples.hpp"

#include "io/job.hpp"
#include "walk/proof_failure.hpp"

namespace plcp_em::walk {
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
    format::split_scan(job, entries.size).run([&](unsigned, u64 first, u64 end) {
        format::array_reader in(job, entries, 64 * kib);
        in.scan(first, end, [&, n = bwt.size](u64 i, u64 value) {
            if (value >= n) refuse_entry(entries, i, bwt);
        });
    });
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

}  // namespace plcp_em::walk
