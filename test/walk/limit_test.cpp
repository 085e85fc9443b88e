// The packed records, with the largest numbers that 2^44 symbols give them.
#include "lf/walker_streams.hpp"
#include "plcp/notes.hpp"
#include "plcp/pairs.hpp"
#include "support/small_workspace.hpp"
#include "walk/derive/list_ranking.hpp"

namespace plcp_em::test {
namespace {

constexpr u64 limit = io::max_symbols;

TEST(at_the_limit, walkers_keep_their_ids_and_ranks) {
    small_workspace small({1, 0});
    lf::geometry shape = small.work.shape();
    shape.n = shape.chunk_ranks = limit;
    shape.block_ranks = lf::geometry::max_block_ranks;
    shape.stretch_ranks = limit / 4;
    std::vector<io::record> walkers{{0, limit - 1}, {limit / 2, 0}};
    for (u64 rank = limit - 300; rank < limit; rank += 13) walkers.push_back({rank, rank});
    for (const lf::kernels* cpu : lf::supported_kernels()) {
        for (const u64 count : {u64{1}, limit / 32}) {
            shape.cpu = cpu;
            const lf::walker_format format = lf::format_for(limit, io::max_symbol_bits, count);
            ASSERT_LE(format.bytes, sizeof(u64));
            lf::piece_collector pieces(small.work.space, 0, io::lifetime::longer);
            std::vector<u8> memory(4 * kib + lf::piece_writer::overhang_bytes);
            lf::stretch_flags occupied(shape.stretches());
            lf::walker_cursor out(shape, format, lf::piece_writer(pieces, memory), occupied);
            std::vector<lf::walker> batch;
            for (const io::record& each : walkers) {
                if (each.key < limit - 300) out.push(each.key, each.value);
                if (each.key >= limit - 300) batch.push_back(lf::make_walker(each.value, each.key - (limit - 300)));
            }
            out.append(limit - 300, batch);
            out.close();

            lf::pieces_by_chunk stored(1);
            pieces.deliver(shape, stored);
            lf::walker_reader in(small.job, shape);
            in.open(std::move(stored[0]), format);
            batch.resize(100);
            size_t next = 0;
            while (const std::optional<u64> rank = in.next_rank()) {
                const lf::block at = shape.block_of(0, *rank);
                for (const lf::walker w : in.read(at, {batch.data(), 50})) {
                    EXPECT_EQ(at.rank_of(w), walkers.at(next).key) << cpu->name;
                    EXPECT_EQ(lf::id_of(w), walkers.at(next++).value) << cpu->name;
                }
            }
            EXPECT_EQ(next, walkers.size());
        }
    }
}

TEST(at_the_limit, a_note_keeps_its_walker) {
    const plcp::note_format format(limit);
    std::array<u8, 16> note{};
    const u64 largest = 2 * (limit / walk::least_stride - 1) + 1;
    const u8* end = format.put(note.data(), 65535, largest);
    values found;
    format.for_each({note.data(), static_cast<size_t>(end - note.data())}, [&](u64 place, u64 value) {
        found = {place, value};
    });
    EXPECT_EQ(found, (values{65535, largest}));
}

TEST(at_the_limit, pairs_come_back_from_the_sorter_in_order) {
    small_workspace small({1, 0});
    const plcp::pair_format format(limit, walk::least_segment_symbols(limit));
    ASSERT_LE(format.key_end(), u64{1} << 63);
    io::sorter pairs(small.work.space, {format.key_end(), format.value_bits(), 3, 1, 64 * kib});
    for (const auto& [own, before] : {std::pair{limit - 1, limit - 2}, {0, limit - 1}, {limit / 2, limit / 2 - 1}}) {
        const io::record pair = format.pack(own, before);
        pairs.push(0, pair.key, pair.value);
    }
    pairs.finish();
    values found;
    io::sorted_reader(pairs, {}, mib).for_each([&](io::record pair) {
        found.insert(found.end(), {format.own(pair), format.positions(pair).low, format.positions(pair).high});
    });
    EXPECT_EQ(found, (values{0, 0, limit - 1, limit / 2, limit / 2 - 1, limit / 2, limit - 1, limit - 2, limit - 1}));
}

TEST(at_the_limit, a_list_is_ranked_up_to_the_last_position) {
    small_workspace small({1, 0});
    const walk::link_format format(100, limit);
    values links, distances;
    for (u64 node = 0; node < 100; ++node) {
        links.push_back(format.pack((node + 1) % 100, node == 0 ? limit - 99 : 1));
        distances.push_back(node == 0 ? 0 : limit - 100 + node);
    }
    for (const u64 array_bytes : values{mib, 0}) {
        walk::plan layout = small.work.layout;
        layout.max_array_bytes = array_bytes;
        EXPECT_EQ(
            values_of(
                walk::rank_list(small.work.space, layout, {array_of(links, format.bits()), format, 0, limit}).value()),
            distances);
    }
}

TEST(at_the_limit, the_least_budget_holds_the_least_segment) {
    for (const unsigned width : {8U, 32U}) {
        options settings;
        settings.ram_bytes = walk::least_ram_bytes(limit, width);
        EXPECT_EQ(settings.ram_bytes, 8 * mib * width);
        io::job job(settings);
        const walk::plan made = walk::make_plan(job, {limit, 255, false, true}, {});
        EXPECT_GE(made.segment_bytes, walk::least_segment_symbols(limit) * width / 8);
        EXPECT_LE(made.shape.chunk_ranks / made.shape.block_ranks, low_mask(32));  // as `rank_lists` numbers blocks
    }
}

}  // namespace
}  // namespace plcp_em::test
