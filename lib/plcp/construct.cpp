#include "plcp/construct.hpp"

#include "format/sdsl/plcp_writer.hpp"
#include "io/job.hpp"
#include "plcp/long_values.hpp"
#include "plcp/rounds.hpp"
#include "plcp/text_order.hpp"

namespace plcp_em::plcp {
namespace {

// docs/internals/algorithm.md follows this step by step.
plcp_result compute_plcp(walk::workspace& work, walk::further_walks later) {
    // In rank order: every LCP value below the number of rounds, as the gain of one position over the one before.
    const auto by_rank = work.resumable<rank_gains>("plcp/gains", [&] { return run_rounds(work); });

    // To text order, noting where the ranks lie whose values are missing.
    position_gains by_position = walk_to_text_order(work, *by_rank, later);

    // The missing values, from the text.
    corrections fixes = find_corrections(work, *by_rank, by_position.text, by_position.position_of_rank_0);
    by_position.text.reset();

    return {plcp_bits(work, by_position.gains, fixes, by_position.position_of_rank_0), *by_rank};
}

/// `write_bits(sink)` gives the words of the vector. It is called on up to two threads.
void write_vector(walk::workspace& work, const std::function<void(io::sink&)>& write_bits, format::rotation rotation,
                  io::sink& out, sdsl_format format) {
    const unsigned workers = std::min(work.shape().workers, 2U);
    work.job.begin_phase("write", 2 * rotation.period * workers);
    // Room for the output. Holes cost time, so they are only for a text whose other phases needed less disk.
    work.space.shrink();
    const io::gauge& disk = work.job.accounts().disk_bytes;
    if (disk.now() + rotation.period / 32 * 9 > disk.peak()) {
        work.space.punch_holes();
        work.space.keep_in_ram(work.layout.otherwise);  // for the select structure
    }
    format::plcp_writer file(work.space, out, format, rotation.period);
    work.job.parallel(workers, [&](unsigned worker) {
        io::function_sink share([&](const_bytes words) {
            if (worker == 0) file.write(words);
            if (worker == workers - 1) file.index(words);
        });
        write_bits(share);
    });
    file.finish(work.from.shape == string_shape::circular ? std::optional(rotation) : std::nullopt);
}

}  // namespace

std::shared_ptr<plcp_result> find_plcp(walk::workspace& work, walk::further_walks later) {
    auto result = work.resumable<plcp_result>("plcp", [&] { return compute_plcp(work, later); });
    work.space.keep_in_ram(work.layout.during_encoding);
    work.is_text_checked = true;
    work.job.summary().rounds = result->rounds;
    work.job.summary().max_lcp = result->max_lcp;
    return result;
}

format::packed_array find_plcp_bits(walk::workspace& work) {
    const auto file = std::make_shared<io::scratch_file>(work.space);
    find_plcp(work, walk::further_walks::some)->bits.write(*file);
    return {file, 0, 2 * work.n() - 1, 1};
}

void write_file(walk::workspace& work, const format::packed_array& bits, io::sink& out, sdsl_format format) {
    const auto write_bits = [&](io::sink& to) {
        io::reader in(work.memory(), work.shape().stream_bytes, io::read_ahead(work.job));
        io::writer words(work.memory(), work.job.request_bytes(), to);
        in.announce(*bits.source);
        in.open(*bits.source);
        io::copy(in, words);
        words.flush();
        work.job.advance(bits.size);
    };
    write_vector(work, write_bits, {0, (bits.size + 1) / 2, work.n()}, out, format);
}

void construct(walk::workspace& work, io::sink& out, sdsl_format format) {
    const std::shared_ptr<plcp_result> found = find_plcp(work, walk::further_walks::none);
    const auto write_bits = [&](io::sink& to) { found->bits.write(to); };
    write_vector(work, write_bits, {found->bits.shift(), work.n(), work.from.bwt.size}, out, format);
}

}  // namespace plcp_em::plcp
