#include "plcp/construct.hpp"

#include "format/sdsl/plcp_writer.hpp"
#include "io/job.hpp"
#include "plcp/long_values.hpp"
#include "plcp/rounds.hpp"
#include "plcp/text_order.hpp"

namespace plcp_em::plcp {
namespace {

// docs/algorithm.md follows this step by step.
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

void write_file(walk::workspace& work, const std::function<void(io::sink&)>& write_bits, u64 shift, io::sink& out,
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

void construct(walk::workspace& work, io::sink& out, sdsl_format format) {
    const std::shared_ptr<plcp_result> found = find_plcp(work, walk::further_walks::none);
    const auto write_bits = [&](io::sink& to) { found->bits.write(to); };
    write_file(work, write_bits, found->bits.shift(), out, format);
}

}  // namespace plcp_em::plcp
