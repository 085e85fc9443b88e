// Of all rows that a suffix may match, the nearest above it or the nearest below shares the most with it. Each finder
// here takes the rows in rank order, and settles each once it knows which of the two that is.
#include "matches/matches.hpp"

#include "io/job.hpp"
#include "matches/match_vector.hpp"
#include "matches/row_stack.hpp"
#include "walk/to_rank/rank_order.hpp"

namespace plcp_em::matches {
namespace {

/// Keeps the matches from which all others follow.
class match_filter {
  public:
    match_filter(walk::workspace& work, const match_task& task)
        : others_(task.others), vector_(work, work.n() - (others_.end - others_.first), work.job.summary().max_lcp) {}

    bool is_other(u64 position) const { return others_.holds(position); }
    /// `partner_symbol` stands before the other copy. If it stands before this one too, the match one position to the
    /// left is longer, and implies this one. No two terminators are equal.
    void settle(const row& own, u64 length, u64 partner_symbol) {
        if (length == 0 || (own.symbol == partner_symbol && own.symbol != 0) || is_other(own.position)) return;
        vector_.add(own.position < others_.first ? own.position : own.position - (others_.end - others_.first), length);
    }
    match_vector& vector() { return vector_; }

  private:
    io::key_range others_;
    match_vector vector_;
};

/// The nearest rows are the two neighbours.
class any_finder {
  public:
    any_finder(walk::workspace& /*work*/, const match_task& /*task*/) {}

    void take(const row& next, match_filter& out) {
        const bool is_above = last_.lcp >= next.lcp;
        out.settle(last_, std::max(last_.lcp, next.lcp), is_above ? symbol_above_ : next.symbol);
        symbol_above_ = std::exchange(last_, next).symbol;
    }
    void describe(io::archive& saved) {
        last_.describe(saved);
        saved.numbers(symbol_above_);
    }

  private:
    row last_;
    u64 symbol_above_ = 0;
};

row_stack make_stack(walk::workspace& work) {
    return {work.space, std::min(walk::share::row_stack.of(work.memory().total_bytes()), work.layout.max_array_bytes)};
}

/// A row waits on the stack for the next one that starts earlier, unless that cannot share more with it than the row
/// beneath does. So both positions and LCP values rise on the stack.
/// M. Crochemore, L. Ilie and W. F. Smyth, A Simple Algorithm for Computing the Lempel-Ziv Factorization, 2008.
class earlier_finder {
  public:
    earlier_finder(walk::workspace& work, const match_task& task)
        : waiting_(make_stack(work)), n_(work.n()), other_strand_(task.others) {}

    void take(row next, match_filter& out) {
        while (!waiting_.empty() &&
               (next.lcp <= waiting_.top().lcp || is_before(next.position, waiting_.top().position))) {
            const row own = waiting_.pop();
            if (next.lcp > own.lcp) {
                settle(own, next.lcp, next, out);
            } else if (own.lcp > 0) {
                settle(own, own.lcp, waiting_.top(), out);
            }
            next.lcp = std::min(next.lcp, own.lcp);
        }
        waiting_.push(next);
    }
    void describe(io::archive& saved) { waiting_.describe(saved); }

  private:
    /// A symbol of the other strand comes just after the one that it pairs with.
    u64 place_of(u64 position) const {
        return other_strand_.holds(position) ? 2 * (n_ - 2 - position) + 1 : 2 * position;
    }
    bool is_before(u64 a, u64 b) const { return place_of(a) < place_of(b); }

    /// Copies on two strands grow towards each other, so the longer match may not be an earlier one.
    void settle(const row& own, u64 length, const row& partner, match_filter& out) const {
        out.settle(own, length, is_before(partner.position - 1, own.position - 1) ? partner.symbol : 0);
    }

    row_stack waiting_;
    u64 n_;
    io::key_range other_strand_;
};

/// Rows of the query wait for the next row of the reference, for as long as that may share more with them than the last
/// one does.
class reference_finder {
  public:
    reference_finder(walk::workspace& work, const match_task& /*task*/) : waiting_(make_stack(work)) {}

    void take(const row& next, match_filter& out) {
        if (next.lcp <= above_.lcp) {
            while (!waiting_.empty()) out.settle(waiting_.pop(), above_.lcp, above_.symbol);
            above_.lcp = next.lcp;
        }
        if (!out.is_other(next.position)) return waiting_.push(next);
        for (u64 length = next.lcp; !waiting_.empty();) {
            const row own = waiting_.pop();
            out.settle(own, length, next.symbol);
            length = std::min(length, own.lcp);
        }
        above_ = {next.position, ~u64{0}, next.symbol};
    }
    void describe(io::archive& saved) {
        above_.describe(saved);
        waiting_.describe(saved);
    }

  private:
    row above_;  // the last row of the reference, and what it shares with all rows since
    row_stack waiting_;
};

/// Moves to the front the rows that share `min_length` or more with a neighbour, and returns how many. The last counts
/// as such. What is shorter is as good as nothing, and becomes 0.
size_t keep_sharing_rows(const walk::row_block& rows, u64 min_length) {
    u64 *const positions = rows.positions.cells.data(), *const lcp = rows.values.cells.data(),
               *const symbols = rows.symbols.cells.data();
    size_t kept = 0;
    for (size_t i = 0, size = rows.at.ranks; i < size; ++i) {
        const u64 above = lcp[i], below = i + 1 < size ? lcp[i + 1] : min_length;
        positions[kept] = positions[i];
        lcp[kept] = above < min_length ? 0 : above;
        symbols[kept] = symbols[i];
        kept += std::max(above, below) < min_length ? 0U : 1U;
    }
    return kept;
}

template <class t_finder>
format::packed_array scan(walk::workspace& work, format::packed_array plcp, const match_task& task) {
    const u64 free_bytes = work.memory().free_bytes();
    match_filter out(work, task);
    t_finder finder(work, task);

    walk::row_receiver receiver;
    std::vector<size_t> kept_rows;
    receiver.begin = [&](size_t slots, io::key_range) { kept_rows.resize(slots); };
    receiver.prepare = [&](const walk::row_block& rows) {
        kept_rows[rows.slot] = keep_sharing_rows(rows, task.min_length);
    };
    receiver.deliver = [&](const walk::row_block& rows) {
        for (size_t i = 0; i < kept_rows[rows.slot]; ++i)
            finder.take({rows.positions.cells[i], rows.values.cells[i], rows.symbols.cells[i]}, out);
    };
    receiver.end = [&] { out.vector().keep_to_room(); };
    receiver.describe = [&](io::archive& saved) {
        finder.describe(saved);
        out.vector().describe(saved);
    };
    receiver.held_bytes = free_bytes - work.memory().free_bytes();
    walk::row_columns wanted{walk::row_sampling(), std::move(plcp)};
    wanted.symbols = work.root_bwt;
    walk::scan_rows(work, {"matches", walk::room_for_rows}, std::move(wanted), receiver);

    work.job.begin_phase("fold", 0);
    finder.take({}, out);  // a row that shares nothing settles all before it
    return out.vector().finish();
}

}  // namespace

format::packed_array find_matches(walk::workspace& work, format::packed_array plcp, const match_task& task) {
    if (task.with == match_partner::any) return scan<any_finder>(work, std::move(plcp), task);
    if (task.with == match_partner::earlier) return scan<earlier_finder>(work, std::move(plcp), task);
    return scan<reference_finder>(work, std::move(plcp), task);
}

}  // namespace plcp_em::matches
