#include "api/rank_products.hpp"

#include "plcp/construct.hpp"
#include "plcp/period.hpp"

namespace plcp_em::api {
namespace {

format::packed_array to_scratch(order::workspace& work, const plcp::plcp_bits& bits) {
    const auto file = std::make_shared<io::scratch_file>(work.space);
    bits.write(*file);
    return {file, 0, 2 * work.n() - 1, 1};
}

void copy_words(order::workspace& work, const io::source& from, io::sink& to) {
    io::reader in(work.memory(), work.shape().stream_bytes, io::read_ahead(work.job));
    io::writer out(work.memory(), work.job.request_bytes(), to);
    in.announce(from);
    in.open(from);
    io::copy(in, out);
    out.flush();
    work.job.advance(8 * from.size());
}

/// Packs values into fields of `width` bits, at the front of their own array, and pads the last word with zeros.
void pack_in_place(span<u64> values, unsigned width) {
    u64 open = 0;
    size_t bit = 0;
    for (const u64 value : values) {
        const size_t shift = bit % 64;
        values[bit / 64] = open |= value << shift;
        open = shift + width < 64 ? open : value >> 1 >> (63 - shift);
        bit += width;
    }
    if (bit % 64 != 0) values[bit / 64] = open;
}

unsigned lcp_width(const order::workspace& work, const lcp_layout& layout) {
    const u64 largest = work.job.facts().max_lcp;
    const unsigned needed = std::max(bit_width(largest), 1U);
    if (!layout.raw_bytes) return needed;
    if (needed <= 8 * *layout.raw_bytes) return 8 * *layout.raw_bytes;
    throw input_error(work.from.bwt.name() + ": its largest LCP value, " + std::to_string(largest) + ", overflows " +
                      std::to_string(*layout.raw_bytes) + "-byte integers; use --bytes " +
                      std::to_string(ceil_div(needed, 8)));
}

}  // namespace

void write_lcp_array(io::job& job, const order::bwt_arrays& from, io::sink& out, const lcp_layout& layout,
                     const order::tuning& overrides) {
    plcp::with_primitive_root(job, from, overrides, [&](order::workspace& work) {
        order::rank_order_request request;
        request.plcp = to_scratch(work, plcp::compute_plcp(work, order::further_walks::some));
        const unsigned width = request.output_bits = lcp_width(work, layout);
        io::writer file(work.memory(), work.shape().stream_bytes, out);
        const size_t unit_bytes = layout.raw_bytes ? 1 : sizeof(u64);
        if (!layout.raw_bytes)
            format::write_vector_header(file, layout.format, format::vector_type::integers, work.n(), width);
        request.values.prepare = [width](size_t, const lf::block&, span<u64> values) { pack_in_place(values, width); };
        request.values.deliver = [&](size_t, const lf::block&, span<const u64> values) {
            file.write(as_bytes(values).first(round_up(ceil_div(values.size() * width, 8), unit_bytes)));
        };
        order::stream_rank_order(work, std::move(request));
        file.flush();
    });
}

void serve_index_request(io::job& job, const order::bwt_arrays& from, const index_request& request, io::sink* plcp,
                         const order::tuning& overrides) {
    plcp::with_primitive_root(job, from, overrides, [&](order::workspace& work) {
        order::rank_order_request wanted;
        std::optional<format::packed_array> bits;
        if (plcp != nullptr || request.on_lcp) {
            bits = to_scratch(work, plcp::compute_plcp(work, order::further_walks::some));
        } else {
            wanted.text = order::text_state::unchecked;
        }
        wanted.on_proved = [&] {
            if (request.on_start) request.on_start(work.n());
            const auto write_bits = [&](io::sink& to) { copy_words(work, *bits->source, to); };
            if (plcp != nullptr) plcp::write_file(work, write_bits, 0, *plcp, request.format);
            bits.reset();
        };
        // The index will take about that much for its own parts.
        wanted.drop_bits = (11 + 3 * work.codes.code_bits()) / 2;
        wanted.on_sample = request.on_sample;
        wanted.rank_rate = request.rank_rate;
        std::remove_copy(request.position_rates.begin(), request.position_rates.end(),
                         std::back_inserter(wanted.position_rates), 0);
        if (request.on_lcp) wanted.plcp = bits;
        wanted.values.deliver = [&](size_t, const lf::block&, span<const u64> values) {
            request.on_lcp(values.data(), values.size());
        };
        if (bits && !wanted.plcp && !wanted.on_sample) return wanted.on_proved();
        order::stream_rank_order(work, std::move(wanted));
    });
}

}  // namespace plcp_em::api
