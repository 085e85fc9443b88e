// Rows for the caller's own functions.
#include "api/steps.hpp"
#include "io/job.hpp"
#include "plcp/construct.hpp"
#include "walk/to_rank/rank_order.hpp"

namespace plcp_em::api {

void serve_rows(walk::workspace& work, const std::vector<row_column>& columns,
                const std::optional<std::array<u8, 256>>& letters, const row_receiver& receive) {
    const auto wants = [&](row_column one) { return std::find(columns.begin(), columns.end(), one) != columns.end(); };
    walk::row_columns wanted;
    if (wants(row_column::lcp)) wanted.values = plcp::find_plcp_bits(work);
    if (wants(row_column::symbol)) wanted.symbols = work.root_bwt;
    if (wants(row_column::string) && work.samples->ends)
        wanted.strings = work.samples->ends->string_numbers(work.space);
    if (wants(row_column::position)) {
        wanted.positions.emplace();
    } else if (!wanted.values && !wanted.strings) {
        wanted.positions = walk::row_sampling{0};  // no cell, but every block
    }
    const io::buffer<u64> zeros(work.memory(),
                                wants(row_column::string) && !wanted.strings ? work.shape().block_ranks : 0);
    std::fill(zeros.begin(), zeros.end(), 0);

    walk::row_receiver receiver;
    receiver.held_bytes = zeros.size() * sizeof(u64);
    receiver.prepare = [&](const walk::row_block& rows) {
        if (!letters) return;
        for (u64& symbol : rows.symbols.cells) symbol = (*letters)[symbol];
    };
    receiver.deliver = [&](const walk::row_block& rows) {
        const auto cells = [](const walk::column& of) { return of.cells.empty() ? nullptr : of.cells.data(); };
        receive({rows.at.first_rank, rows.at.ranks, cells(rows.positions), cells(rows.values), cells(rows.symbols),
                 zeros.size() > 0 ? zeros.data() : cells(rows.strings)});
    };
    walk::scan_rows(work, {"rows", walk::room_for_rows}, std::move(wanted), receiver);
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
        if (plcp != nullptr) plcp::write_file(work, *bits, *plcp, request.format);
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
