#include "api/steps.hpp"

#include "format/sdsl/vector_writer.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/checkpoint/saved_output.hpp"
#include "io/job.hpp"
#include "plcp/construct.hpp"
#include "walk/to_rank/rank_order.hpp"

namespace plcp_em::api {
namespace {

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
    if (work.job.saves() != nullptr) work.job.saves()->save();  // a wider array goes on from here
    throw input_error(work.from.bwt.name() + ": its " + what + ", " + std::to_string(largest) + ", overflows " +
                      std::to_string(*out.raw_bytes) + "-byte integers; use `" + option + " = " +
                      std::to_string(ceil_div(needed, 8)) + "`");
}

/// Writes the values of `vector` in rank order. `change`, if it is set, may change them first.
void write_in_rank_order(walk::workspace& work, walk::row_scan scan, format::packed_array vector, unsigned width,
                         const array_sink& out, const std::function<void(const walk::row_block&)>& change = nullptr) {
    io::saved_output saved_file(work.job, *out.to);
    std::optional<format::vector_writer> packed;
    if (!out.raw_bytes) {
        packed.emplace(work.memory(), work.shape().stream_bytes, saved_file,
                       format::vector_shape{out.format, format::vector_type::integers, work.n(), width});
    }
    io::sink& file = packed ? static_cast<io::sink&>(*packed) : saved_file;
    walk::row_receiver receiver;
    receiver.prepare = [&](const walk::row_block& rows) {
        if (change) change(rows);
        format::pack_in_place(rows.values.cells, width);
    };
    receiver.deliver = [&](const walk::row_block& rows) {
        file.append(as_bytes(rows.values.cells).first(ceil_div(u64{rows.at.ranks} * width, 8)));
    };
    receiver.describe = [&](io::archive& saved) {
        saved.require(width, packed.has_value());
        if (packed) packed->describe(saved);
        saved_file.describe(saved);
    };
    scan.room = walk::room_beside_array(width);
    walk::scan_rows(work, scan, {std::nullopt, std::move(vector)}, receiver);
    if (packed) packed->finish();
    saved_file.finish();
}

void write_document_array(walk::workspace& work, unsigned width, const array_sink& out) {
    // A walker at a terminator is seen in another's rank.
    const auto number_terminators = [strings = work.terminator_ranks()](const walk::row_block& rows) {
        for (u64 rank = rows.at.first_rank; rank < std::min(rows.at.end_rank(), strings); ++rank)
            rows.values.cells[rank - rows.at.first_rank] = rank;
    };
    write_in_rank_order(work, {"document array"}, work.samples->ends->string_numbers(work.space), width, out,
                        number_terminators);
}

void write_lengths(io::job& job, const walk::string_ends& ends, const array_sink& out) {
    const unsigned width = std::max(bit_width(ends.longest()), 1U);
    format::vector_writer file(job.memory(), 16 * kib, *out.to,
                               {out.format, format::vector_type::integers, ends.strings(), width});
    ends.for_each_length(job, [&](u64 length) { file.put(length); });
    file.finish();
}

}  // namespace

void write_plcp_file(walk::workspace& work, io::sink& out, sdsl_format format, const array_sink& lengths) {
    plcp::construct(work, out, format);
    if (lengths.to != nullptr) write_lengths(work.job, *work.samples->ends, lengths);
}

void write_lcp_array(walk::workspace& work, const lcp_sinks& out) {
    const bool has_da = out.da.to != nullptr;
    const unsigned da_width = has_da ? width_for(work, work.terminator_ranks() - 1, out.da, "last string's number",
                                                 "lcp_outputs::da.raw_bytes")
                                     : 0;
    format::packed_array bits = plcp::find_plcp_bits(work);
    const unsigned width =
        width_for(work, work.job.summary().max_lcp, out.lcp, "largest LCP value", "array_output::raw_bytes");
    if (out.lengths.to != nullptr) write_lengths(work.job, *work.samples->ends, out.lengths);
    const auto later = has_da ? walk::further_walks::some : walk::further_walks::none;
    write_in_rank_order(work, {"lcp", {}, later}, std::move(bits), width, out.lcp);
    if (has_da) write_document_array(work, da_width, out.da);
}

std::string name_in_checkpoint(const index_request& request) {
    std::string name = request.on_lcp ? "index with values" : "index";
    if (!request.on_sample) return name;
    name += ", samples at " + std::to_string(request.rank_rate);
    for (const u64 rate : request.position_rates) name += " " + std::to_string(rate);
    return name;
}

void serve_index_request(walk::workspace& work, const index_request& request, io::sink* plcp) {
    std::optional<format::packed_array> bits;
    if (plcp != nullptr || request.on_lcp) bits = plcp::find_plcp_bits(work);
    walk::row_columns wanted{std::nullopt, request.on_lcp ? bits : std::nullopt, nullptr,
                             walk::column_order::positions_first};
    if (request.on_sample) {
        std::vector<u64>& rates = wanted.positions.emplace(walk::row_sampling{request.rank_rate}).position_rates;
        std::remove_copy(request.position_rates.begin(), request.position_rates.end(), std::back_inserter(rates), 0);
    }

    walk::row_receiver receiver;
    receiver.start = [&] {
        if (request.on_start) request.on_start(work.n());
        const auto write_bits = [&](io::sink& to) { copy_words(work, *bits->source, to); };
        if (plcp != nullptr) plcp::write_file(work, write_bits, 0, *plcp, request.format);
        bits.reset();
    };
    receiver.deliver = [&](const walk::row_block& rows) {
        for (size_t i = 0; i < rows.positions.cells.size(); ++i)
            request.on_sample(rows.at.first_rank + rows.positions.place_of(i), rows.positions.cells[i]);
        if (!rows.values.cells.empty()) request.on_lcp(rows.values.cells.data(), rows.values.cells.size());
    };
    if (bits && !wanted.values && !wanted.positions) return receiver.start();
    const walk::drop_room room = walk::room_beside_index(work.codes.code_bits(), plcp != nullptr ? 2 : 0);
    walk::scan_rows(work, {name_in_checkpoint(request), room}, std::move(wanted), receiver);
}

}  // namespace plcp_em::api
