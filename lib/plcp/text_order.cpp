#include "plcp/text_order.hpp"

#include "io/job.hpp"
#include "io/scratch/concatenation.hpp"
#include "lf/trees/tree_descent.hpp"
#include "walk/text_check.hpp"

namespace plcp_em::plcp {
namespace {

/// Looks up the `rank_code`s of walkers, by sending stand-ins for them down the block's tree.
class gain_reader {
  public:
    gain_reader(walk::workspace& work, rank_gains& by_rank, walk::column_table& gains)
        : format_(work.n()),
          by_rank_(&by_rank),
          gains_(&gains),
          trees_(work.job, work.shape()),
          stand_ins_(work.memory(), lf::max_batch_walkers(work.shape())),
          notes_(work.memory(), stand_ins_.size() * sizeof(u64)),
          descent_(work.memory(), work.shape(), stand_ins_.size()) {}

    void announce(lf::chunk_range range) {
        trees_.announce(by_rank_->trees, range);
        trees_.start_fetching();
    }

    void read(const lf::block& at, span<const lf::walker> walkers) {
        const lf::block_tree& tree = trees_.load(by_rank_->trees[at.chunk], at);
        const span<lf::walker> stand_ins = make_stand_ins(tree, walkers);
        u8* next_note = notes_.data();
        descent_.run(tree, stand_ins, [&](u8 code, span<const lf::walker> found) {
            const auto real = [walkers, found](size_t i) { return walkers[lf::id_of(found[i])]; };
            if (const u8 gain = code & rank_code::gain_mask; gain != 0) {
                gains_->put(
                    at.worker, found.size(), [real](size_t i) { return lf::id_of(real(i)); }, gain);
            }
            if ((code & rank_code::noted) == 0) return;
            const u64 missing = (code & rank_code::missing) != 0 ? 1 : 0;
            for (size_t i = 0; i < found.size(); ++i) {
                next_note = format_.put(next_note, lf::place_of(real(i)), 2 * lf::id_of(real(i)) + missing);
            }
        });
        by_rank_->notes.add(at, notes_.first(static_cast<size_t>(next_note - notes_.data())));
    }

  private:
    /// Where nearly all codes are 0, the root of the tree tells which, and those walkers need no stand-in.
    span<lf::walker> make_stand_ins(const lf::block_tree& tree, span<const lf::walker> walkers) const {
        lf::walker* const out = stand_ins_.data();
        const lf::tree_node root = tree.root(), heavy = root.is_leaf() ? root : tree.right(root);
        if (tree.head().node_words == 0 || !heavy.is_leaf() || tree.symbol(heavy) != 0 ||
            tree.size(heavy) < tree.size(root) / 4 * 3) {
            for (size_t i = 0; i < walkers.size(); ++i) out[i] = lf::make_walker(i, lf::place_of(walkers[i]));
            return {out, walkers.size()};
        }
        const u64* const is_zero = tree.node_bits(root);
        size_t count = 0;
        for (size_t first = 0; first < walkers.size(); first += 64) {
            const size_t end = std::min(first + 64, walkers.size());
            u64 zeros = ~u64{0};
#pragma GCC unroll 4
            for (size_t i = end; i-- > first;) {
                const u64 place = static_cast<u16>(walkers[i]);
                zeros = 2 * zeros + (is_zero[place / 64] >> place % 64 & 1);
            }
            for (u64 rest = ~zeros; rest != 0; rest &= rest - 1) {
                const size_t i = first + lowest_one(rest);
                out[count++] = lf::make_walker(i, lf::place_of(walkers[i]));
            }
        }
        return {out, count};
    }

    note_format format_;
    rank_gains* by_rank_;
    walk::column_table* gains_;
    lf::tree_reader trees_;
    io::buffer<lf::walker> stand_ins_;
    io::buffer<u8> notes_;
    lf::tree_descent descent_;
};

std::vector<unsigned> digit_widths(const lf::bwt_levels& bwt) {
    std::vector<unsigned> widths;
    for (const lf::level& digits : bwt.passes()) widths.push_back(std::max(bit_width(digits.fan_out - 1), 1U));
    return widths;
}

/// The handlers that put the symbols of a sweep into `text`.
lf::digit_handlers column_filler(walk::column_table& text) {
    lf::digit_handlers handlers;
    handlers.read = [&text](unsigned worker, size_t /*pass*/, u8 digit, span<const lf::walker> walkers) {
        const auto id = [walkers](size_t i) { return lf::id_of(walkers[i]); };
        if (digit != 0) text.put(worker, walkers.size(), id, digit);
    };
    handlers.end_pass = [&text] { text.end_column(); };
    return handlers;
}

/// Packs the rebuilt text, as codes.
format::packed_array pack_text(walk::workspace& work, walk::column_table& digits) {
    work.job.begin_phase("rebuild text", work.n());
    const unsigned width = work.codes.code_bits(), digit_bits = work.shape().digit_bits;
    const size_t passes = ceil_div(width, digit_bits);
    std::vector<io::scratch_file> parts(digits.parts());
    const u64 ahead_bytes = walk::share::text_columns.of(work.memory().free_bytes()) / work.shape().workers;
    work.job.parallel_for(work.shape().workers, digits.parts(), [&](unsigned worker, size_t part) {
        io::writer out(work.memory(), work.job.request_bytes(), parts[part] = io::scratch_file(work.space, worker));
        io::bit_writer bits(out);
        digits.read_part(part, ahead_bytes, [&](const_bytes cells) {
            work.job.advance(cells.size() / passes);
            if (passes == 1) return walk::pack_fields(cells, width, bits);
            for (size_t at = 0; at < cells.size(); at += passes) {
                u64 code = 0;
                for (size_t pass = 0; pass < passes; ++pass) code |= u64{cells[at + pass]} << pass * digit_bits;
                bits.put(code, width);
            }
        });
        bits.finish();
        out.flush();
    });
    return {std::make_shared<io::concatenation>(std::move(parts)), 0, work.n(), width};
}

}  // namespace

position_gains walk_to_text_order(walk::workspace& work, rank_gains& by_rank, walk::further_walks later) {
    work.job.begin_phase("walk", work.n());
    work.space.keep_in_ram(work.layout.during_walk);
    walk::sampled_walk walk(work, "plcp/walk", later);
    position_gains result{walk::column_table(work, {walk::unary_width}), std::nullopt, 0};
    std::optional<walk::text_check> check;
    std::optional<walk::column_table> digits;  // of the text, cell i for position i
    if (work.from.text) {
        check.emplace(work);
    } else if (by_rank.missing > 0) {
        digits.emplace(work, digit_widths(*work.levels));
    }
    lf::per_worker<gain_reader> readers(work.shape().workers, work, by_rank, result.gains);

    walk::walk_purpose purpose;
    purpose.sweep = [&](u64 /*steps*/) {
        lf::sweep_handlers handlers;
        handlers.announce = [&](unsigned worker, lf::chunk_range range) { readers[worker].announce(range); };
        handlers.visit = [&](const lf::block& at, span<lf::walker> walkers) {
            readers[at.worker].read(at, walkers);
            return walkers;
        };
        handlers.end_visits = [&] {
            result.gains.end_column();
            by_rank.notes.end_list();
        };
        return handlers;
    };
    purpose.digits = [&](u64 steps) {
        if (digits) return column_filler(*digits);
        return check ? check->handlers(steps) : lf::digit_handlers();
    };
    purpose.describe = [&](io::archive& saved) {
        saved.require(by_rank.rounds, check.has_value());
        by_rank.notes.describe(saved, work.shape().chunks());
        result.gains.describe(saved);
        if (check) check->describe(saved);
        if (digits) digits->describe(saved);
    };
    result.position_of_rank_0 = walk.run(purpose);
    readers.clear();
    io::withdraw_result(work.job, "plcp/gains");
    by_rank.trees.clear();
    by_rank.notes.finish();
    if (later == walk::further_walks::none) work.levels.reset();
    work.space.keep_in_ram(work.layout.otherwise);
    if (check) result.text = check->finish(by_rank.missing);
    if (digits) result.text = pack_text(work, *digits);
    return result;
}

}  // namespace plcp_em::plcp
