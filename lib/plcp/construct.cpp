#include "plcp/construct.hpp"

#include "format/plcp_writer.hpp"
#include "plcp/long_values.hpp"
#include "plcp/plcp_bits.hpp"
#include "plcp/rank_order.hpp"
#include "plcp/rounds.hpp"
#include "plcp/text_order.hpp"

namespace plcp_em::plcp {
namespace {

/// Whether more walks follow the one that builds the vector.
enum class further_walks { none, some };

/// The algorithm. docs/algorithm.md follows it step by step.
plcp_bits compute_plcp(workspace& work, further_walks later) {
    // In rank order: every LCP value below the number of rounds, as the gain of one position over the one before.
    rank_gains by_rank = run_rounds(work);

    // To text order, noting where the ranks lie whose values are missing.
    const bool last_walk = later == further_walks::none;
    position_gains by_position =
        walk_to_text_order(work, by_rank, last_walk ? samples_after_start::freed : samples_after_start::kept);

    // The missing values, from the text.
    corrections fixes = find_corrections(work, by_rank, by_position.text, by_position.position_of_rank_0);
    by_position.text.reset();

    return {work, by_position.gains, fixes, by_position.position_of_rank_0};
}

void write_file(workspace& work, const plcp_bits& bits, io::sink& out, sdsl_format format) {
    const unsigned workers = std::min(work.shape().workers, 2U);
    work.job.begin_phase("write", 2 * work.n() * workers);
    work.space.shrink();  // makes room for the output
    format::plcp_writer file(work.space, out, format, work.n());
    work.job.parallel(workers, [&](unsigned worker) {
        io::function_sink share([&](const_bytes words) {
            if (worker == 0) file.write(words);
            if (worker == workers - 1) file.index(words);
        });
        bits.write(share);
    });
    const format::rotation rotation{bits.shift(), work.n(), work.from.bwt.size};
    file.finish(work.from.shape == string_shape::circular ? std::optional(rotation) : std::nullopt);
}

format::packed_array to_scratch(workspace& work, const plcp_bits& bits) {
    const auto file = std::make_shared<io::scratch_file>(work.space);
    bits.write(*file);
    return {file, 0, 2 * work.n() - 1, 1};
}

unsigned lcp_width(const workspace& work, const lcp_layout& layout) {
    const u64 largest = work.job.facts().max_lcp;
    const unsigned needed = std::max(bit_width(largest), 1U);
    if (!layout.raw_bytes) return needed;
    if (needed <= 8 * *layout.raw_bytes) return 8 * *layout.raw_bytes;
    throw input_error(work.from.bwt.name() + ": its largest LCP value, " + std::to_string(largest) + ", overflows " +
                      std::to_string(*layout.raw_bytes) + "-byte integers; use --bytes " +
                      std::to_string(ceil_div(needed, 8)));
}

}  // namespace

void write_plcp(io::job& job, const input& from, io::sink& out, sdsl_format format, const tuning& overrides) {
    with_workspace(job, from, overrides,
                   [&](workspace& work) { write_file(work, compute_plcp(work, further_walks::none), out, format); });
}

void write_lcp(io::job& job, const input& from, io::sink& out, const lcp_layout& layout, const tuning& overrides) {
    with_workspace(job, from, overrides, [&](workspace& work) {
        const format::packed_array plcp = to_scratch(work, compute_plcp(work, further_walks::some));
        const unsigned width = lcp_width(work, layout);
        io::writer file(work.memory(), work.shape().stream_bytes, out);
        io::bit_writer bits(file);
        if (!layout.raw_bytes)
            format::write_vector_header(file, layout.format, format::vector_type::integers, work.n(), width);
        stream_lcp(work, plcp, 0, [&](span<const u64> values) {
            for (const u64 value : values) bits.put(value, width);
        });
        if (layout.raw_bytes) {
            bits.finish_bytes();
        } else {
            bits.finish();
        }
        file.flush();
    });
}

void stream_index_parts(io::job& job, const input& from, const index_request& request, io::sink* plcp,
                        const tuning& overrides) {
    with_workspace(job, from, overrides, [&](workspace& work) {
        std::optional<plcp_bits> bits;
        if (plcp != nullptr || request.on_lcp) {
            bits = compute_plcp(work, further_walks::some);
        } else {
            prove_input(work);
        }
        if (request.on_start) request.on_start(work.n());
        if (plcp != nullptr) write_file(work, *bits, *plcp, request.format);
        const format::packed_array words = request.on_lcp ? to_scratch(work, *bits) : format::packed_array{};
        bits.reset();

        if (request.on_sample) {
            std::vector<u64> position_rates = request.position_rates;
            position_rates.erase(std::remove(position_rates.begin(), position_rates.end(), 0), position_rates.end());
            stream_samples(work, std::vector<u64>(request.rank_rate == 0 ? 0 : 1, request.rank_rate), position_rates,
                           request.on_sample);
        }
        if (request.on_lcp) {
            stream_lcp(work, words, 0, [&](span<const u64> values) { request.on_lcp(values.data(), values.size()); });
        }
    });
}

}  // namespace plcp_em::plcp
