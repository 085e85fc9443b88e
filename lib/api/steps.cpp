#include "api/steps.hpp"

#include "format/sdsl/vector_writer.hpp"
#include "io/checkpoint/saved_output.hpp"
#include "io/job.hpp"
#include "plcp/construct.hpp"
#include "plcp/period.hpp"

namespace plcp_em::api {
namespace {

format::packed_array to_scratch(walk::workspace& work, const plcp::plcp_bits& bits) {
    const auto file = std::make_shared<io::scratch_file>(work.space);
    bits.write(*file);
    return {file, 0, 2 * work.n() - 1, 1};
}

void copy_words(walk::workspace& work, const io::source& from, io::sink& to) {
    io::reader in(work.memory(), work.shape().stream_bytes, io::read_ahead(work.job));
    io::writer out(work.memory(), work.job.request_bytes(), to);
    in.announce(from);
    in.open(from);
    io::copy(in, out);
    out.flush();
    work.job.advance(8 * from.size());
}

/// `what` is the largest value in words, and `option` sets the bytes.
unsigned width_for(const walk::workspace& work, u64 largest, const array_sink& out, const std::string& what,
                   const std::string& option) {
    const unsigned needed = std::max(bit_width(largest), 1U);
    if (!out.raw_bytes) return needed;
    if (needed <= 8 * *out.raw_bytes) return 8 * *out.raw_bytes;
    throw input_error(work.from.bwt.name() + ": its " + what + ", " + std::to_string(largest) + ", overflows " +
                      std::to_string(*out.raw_bytes) + "-byte integers; use `" + option + " = " +
                      std::to_string(ceil_div(needed, 8)) + "`");
}

/// Writes the values of `request`, whose `prepare` may change them first.
void write_in_rank_order(walk::workspace& work, walk::rank_order_request request, unsigned width,
                         const array_sink& out) {
    io::saved_output kept(work.job, *out.to);
    std::optional<format::vector_writer> vector;
    if (!out.raw_bytes) {
        vector.emplace(work.memory(), work.shape().stream_bytes, kept,
                       format::vector_shape{out.format, format::vector_type::integers, work.n(), width});
    }
    io::sink& file = vector ? static_cast<io::sink&>(*vector) : kept;
    request.describe_receiver = [&](io::archive& saved) {
        if (vector) vector->describe(saved);
        kept.describe(saved);
    };
    request.output_bits = width;
    request.values.prepare = [width, change = request.values.prepare](size_t slot, const lf::block& at,
                                                                      span<u64> values) {
        if (change) change(slot, at, values);
        format::pack_in_place(values, width);
    };
    request.values.deliver = [&](size_t, const lf::block&, span<const u64> values) {
        file.append(as_bytes(values).first(ceil_div(values.size() * width, 8)));
    };
    walk::stream_rank_order(work, std::move(request));
    if (vector) vector->finish();
    kept.finish();
}

void write_document_array(walk::workspace& work, unsigned width, const array_sink& out) {
    walk::rank_order_request request;
    request.name = "document array";
    request.plcp = work.samples->ends->string_numbers(work.space);
    // A walker at a terminator is seen in another's rank.
    request.values.prepare = [strings = work.terminator_ranks()](size_t, const lf::block& at, span<u64> values) {
        for (u64 rank = at.first_rank; rank < std::min(at.end_rank(), strings); ++rank)
            values[rank - at.first_rank] = rank;
    };
    write_in_rank_order(work, std::move(request), width, out);
}

void write_lengths(io::job& job, const walk::string_ends& ends, const array_sink& out) {
    const unsigned width = std::max(bit_width(ends.longest()), 1U);
    format::vector_writer file(job.memory(), 16 * kib, *out.to,
                               {out.format, format::vector_type::integers, ends.strings(), width});
    ends.for_each_length(job, [&](u64 length) { file.put(length); });
    file.finish();
}

}  // namespace

void write_plcp_file(io::job& job, const walk::bwt_arrays& from, io::sink& out, sdsl_format format,
                     const array_sink& lengths) {
    plcp::with_primitive_root(job, from, {}, [&](walk::workspace& work) {
        plcp::construct(work, out, format);
        if (lengths.to != nullptr) write_lengths(job, *work.samples->ends, lengths);
    });
}

void write_lcp_array(io::job& job, const walk::bwt_arrays& from, const lcp_sinks& out, const walk::tuning& overrides) {
    plcp::with_primitive_root(job, from, overrides, [&](walk::workspace& work) {
        const bool has_da = out.da.to != nullptr;
        const unsigned da_width = has_da ? width_for(work, work.terminator_ranks() - 1, out.da, "last string's number",
                                                     "lcp_outputs::da.raw_bytes")
                                         : 0;
        walk::rank_order_request request;
        request.name = "lcp";
        std::optional<plcp::plcp_result> found = plcp::find_plcp(work, walk::further_walks::some);
        const unsigned width = width_for(work, found->max_lcp, out.lcp, "largest LCP value", "array_output::raw_bytes");
        request.plcp = to_scratch(work, found->bits);
        found.reset();
        request.later = has_da ? walk::further_walks::some : walk::further_walks::none;
        if (out.lengths.to != nullptr) write_lengths(job, *work.samples->ends, out.lengths);
        write_in_rank_order(work, std::move(request), width, out.lcp);
        if (has_da) write_document_array(work, da_width, out.da);
    });
}

void write_threshold_files(io::job& job, const walk::bwt_arrays& from, const thresholds::threshold_sinks& out,
                           const thresholds::file_form& form, const walk::tuning& overrides) {
    plcp::with_primitive_root(job, from, overrides, [&](walk::workspace& work) {
        format::packed_array bits = to_scratch(work, plcp::find_plcp(work, walk::further_walks::some).bits);
        thresholds::write_thresholds(work, std::move(bits), out, form);
    });
}

std::string name_in_checkpoint(const index_request& request) {
    std::string name = request.on_lcp ? "index with values" : "index";
    if (!request.on_sample) return name;
    name += ", samples at " + std::to_string(request.rank_rate);
    for (const u64 rate : request.position_rates) name += " " + std::to_string(rate);
    return name;
}

void serve_index_request(io::job& job, const walk::bwt_arrays& from, const index_request& request, io::sink* plcp,
                         const walk::tuning& overrides) {
    plcp::with_primitive_root(job, from, overrides, [&](walk::workspace& work) {
        walk::rank_order_request wanted;
        wanted.name = name_in_checkpoint(request);
        std::optional<format::packed_array> bits;
        if (plcp != nullptr || request.on_lcp) {
            bits = to_scratch(work, plcp::find_plcp(work, walk::further_walks::some).bits);
        } else {
            wanted.text = walk::text_state::unchecked;
        }
        wanted.on_proved = [&] {
            if (request.on_start) request.on_start(work.n());
            const auto write_bits = [&](io::sink& to) { copy_words(work, *bits->source, to); };
            if (plcp != nullptr) plcp::write_file(work, write_bits, 0, *plcp, request.format);
            bits.reset();
        };
        // The index will take about that much for its own parts.
        wanted.drop_bits = (11 + 3 * work.codes.code_bits()) / 2;
        wanted.proved_bits = plcp != nullptr ? 2 : 0;
        wanted.on_sample = request.on_sample;
        wanted.rank_rate = request.rank_rate;
        std::remove_copy(request.position_rates.begin(), request.position_rates.end(),
                         std::back_inserter(wanted.position_rates), 0);
        if (request.on_lcp) wanted.plcp = bits;
        wanted.values.deliver = [&](size_t, const lf::block&, span<const u64> values) {
            request.on_lcp(values.data(), values.size());
        };
        if (bits && !wanted.plcp && !wanted.on_sample) return wanted.on_proved();
        walk::stream_rank_order(work, std::move(wanted));
    });
}

}  // namespace plcp_em::api
