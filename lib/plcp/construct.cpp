#include "plcp/construct.hpp"

#include "format/plcp_writer.hpp"
#include "plcp/long_values.hpp"
#include "plcp/plcp_bits.hpp"
#include "plcp/rank_order.hpp"
#include "plcp/rounds.hpp"
#include "plcp/text_order.hpp"

namespace plcp_em::plcp {
namespace {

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

/// `write_bits(sink)` gives the words of the vector, whose rotation is `shift`. It is called on up to two threads.
void write_file(workspace& work, const std::function<void(io::sink&)>& write_bits, u64 shift, io::sink& out,
                sdsl_format format) {
    const unsigned workers = std::min(work.shape().workers, 2U);
    work.job.begin_phase("write", 2 * work.n() * workers);
    // Room for the output. Holes cost time, so they are only for a text whose other phases needed less disk.
    work.space.shrink();
    const io::gauge& disk = work.job.accounts().disk_bytes;
    if (disk.now() + work.n() / 32 * 9 > disk.peak()) {
        work.space.punch_holes();
        work.space.keep_in_ram(work.layout.otherwise);  // for the select structure
    }
    format::plcp_writer file(work.space, out, format, work.n());
    work.job.parallel(workers, [&](unsigned worker) {
        io::function_sink share([&](const_bytes words) {
            if (worker == 0) file.write(words);
            if (worker == workers - 1) file.index(words);
        });
        write_bits(share);
    });
    const format::rotation rotation{shift, work.n(), work.from.bwt.size};
    file.finish(work.from.shape == string_shape::circular ? std::optional(rotation) : std::nullopt);
}

format::packed_array to_scratch(workspace& work, const plcp_bits& bits) {
    const auto file = std::make_shared<io::scratch_file>(work.space);
    bits.write(*file);
    return {file, 0, 2 * work.n() - 1, 1};
}

void copy_words(workspace& work, const io::source& from, io::sink& to) {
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
    with_workspace(job, from, overrides, [&](workspace& work) {
        const plcp_bits bits = compute_plcp(work, further_walks::none);
        write_file(
            work, [&](io::sink& to) { bits.write(to); }, bits.shift(), out, format);
    });
}

void write_lcp(io::job& job, const input& from, io::sink& out, const lcp_layout& layout, const tuning& overrides) {
    with_workspace(job, from, overrides, [&](workspace& work) {
        rank_order_request request;
        request.plcp = to_scratch(work, compute_plcp(work, further_walks::some));
        const unsigned width = request.output_bits = lcp_width(work, layout);
        io::writer file(work.memory(), work.shape().stream_bytes, out);
        const size_t unit_bytes = layout.raw_bytes ? 1 : sizeof(u64);
        if (!layout.raw_bytes)
            format::write_vector_header(file, layout.format, format::vector_type::integers, work.n(), width);
        request.values.prepare = [width](size_t, const lf::block&, span<u64> values) { pack_in_place(values, width); };
        request.values.deliver = [&](size_t, const lf::block&, span<const u64> values) {
            file.write(as_bytes(values).first(round_up(ceil_div(values.size() * width, 8), unit_bytes)));
        };
        stream_rank_order(work, std::move(request));
        file.flush();
    });
}

void stream_index_parts(io::job& job, const input& from, const index_request& request, io::sink* plcp,
                        const tuning& overrides) {
    with_workspace(job, from, overrides, [&](workspace& work) {
        rank_order_request wanted;
        std::optional<format::packed_array> bits;
        if (plcp != nullptr || request.on_lcp) {
            bits = to_scratch(work, compute_plcp(work, further_walks::some));
        } else {
            wanted.text = text_state::unchecked;
        }
        wanted.on_proved = [&] {
            if (request.on_start) request.on_start(work.n());
            const auto write_bits = [&](io::sink& to) { copy_words(work, *bits->source, to); };
            if (plcp != nullptr) write_file(work, write_bits, 0, *plcp, request.format);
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
        stream_rank_order(work, std::move(wanted));
    });
}

}  // namespace plcp_em::plcp
