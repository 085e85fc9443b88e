#include "lf/mark_planes.hpp"

namespace plcp_em::lf {
namespace {

/// Between the planes of two leaves, for what `split_marks` and the cursors touch past an end.
constexpr size_t gap_words = 3;

size_t block_words(const geometry& shape) {
    return shape.block_ranks / 64 + gap_words * (block_tree::max_leaves(shape.block_ranks) + 1);
}

}  // namespace

/// Moves blocks through their trees and into one cursor for each digit.
class alignas(128) mark_planes::mover {
  public:
    mover(const bwt_levels& bwt, unsigned worker)
        : bwt_(&bwt),
          trees_(bwt.job(), bwt.shape()),
          planes_(bwt.space().memory(), block_words(bwt.shape())),
          spare_(bwt.space().memory(), planes_.size()),
          cursor_memory_(bwt.space().memory(), bwt.shape().cursor_bytes),
          pieces_(bwt.space(), worker, io::lifetime::one_pass) {}

    tree_reader& trees() { return trees_; }
    piece_collector& pieces() { return pieces_; }
    const digit_set& owed() const { return owed_; }

    void restart(const level& digits, size_t chunk) {
        trees_.start_fetching();
        if (cursors_.empty()) make_cursors(digits);
        for (size_t digit = 0; digit < cursors_.size(); ++digit) cursors_[digit].seek(digits.target(chunk, digit));
    }

    void stop() {
        for (mark_cursor& cursor : cursors_) cursor.seek(0);
        cursors_.clear();
        pieces_.flush();
    }

    void move(const level& digits, const block& at, planes in) {
        tree_ = &trees_.load(digits.trees[at.chunk], at);
        // A step starts with all marks followed.
        const u64 keep_added = &digits == bwt_->passes().data() ? 0 : ~u64{0};
        mark_word* const words = planes_.data();
        u64 any_mark = 0;
        for (size_t i = 0; i < in.marks.size(); ++i) {
            words[i] = {in.marks[i], in.marks[i] ^ (in.added[i] & keep_added)};
            any_mark |= in.marks[i];
        }
        if (at.index == 0) owed_.reset();
        owed_before_ = owed_;
        // A mark here is owed to every digit, except where the descent finds that digit behind the mark.
        if (any_mark != 0) owed_.set();
        if (tree_->head().runs > 0) return split_by_runs();
        descend(tree_->root(), words, spare_.data(), mark_state::paid);
    }

  private:
    /// Whether a mark in this block lies behind the last rank of a node.
    enum class mark_state { paid, owed };

    void make_cursors(const level& digits) {
        const geometry& shape = bwt_->shape();
        const size_t gathering_bytes = cursor_memory_.size() / 4 / sizeof(mark_word) * sizeof(mark_word);
        const std::vector<bytes> gathering =
            share_among_digits(digits, cursor_memory_.first(gathering_bytes), mark_cursor::gathering_limits);
        const std::vector<bytes> writing =
            share_among_digits(digits, cursor_memory_.all().subspan(gathering_bytes), piece_buffer_limits(bwt_->job()));
        cursors_.reserve(digits.fan_out);
        for (size_t digit = 0; digit < digits.fan_out; ++digit) {
            cursors_.emplace_back(shape, piece_writer(pieces_, writing[digit]), gathering[digit]);
        }
    }

    size_t offset_of(tree_node node) const { return tree_->symbols_before(node) / 64 + gap_words * node.first_leaf; }

    /// The node's planes lie in `own`; its children's go to `other`, at the same offsets.
    void descend(tree_node node, mark_word* own, mark_word* other, mark_state state) {
        for (; !node.is_leaf(); std::swap(own, other)) {
            const tree_node left = tree_->left(node), right = tree_->right(node);
            const loose_marks loose =
                bwt_->shape().cpu->split_marks(tree_->node_bits(node), tree_->size(node), own + offset_of(node),
                                               other + offset_of(left), other + offset_of(right));
            descend(left, other, own, loose.left ? mark_state::owed : state);
            node = right;
            state = loose.right ? mark_state::owed : state;
        }
        leave(node, own + offset_of(node), state);
    }

    void split_by_runs() {
        const auto node_of = [](size_t leaf) { return tree_node{leaf, leaf + 1, 0}; };
        const size_t leaves = tree_->head().leaves;
        std::array<mark_word*, max_run_leaves> out{};
        for (size_t leaf = 0; leaf < leaves; ++leaf) out[leaf] = &spare_[offset_of(node_of(leaf))];
        const leaf_set owed = split_marks_by_runs(tree_->runs(), planes_.data(), out.data());
        for (size_t leaf = 0; leaf < leaves; ++leaf)
            leave(node_of(leaf), out[leaf], (owed >> leaf & 1) != 0 ? mark_state::owed : mark_state::paid);
    }

    void leave(tree_node node, mark_word* words, mark_state state) {
        const u8 digit = tree_->symbol(node);
        words[0].marks |= owed_before_[digit] ? 1U : 0U;
        owed_[digit] = state == mark_state::owed;
        cursors_[digit].append(words, tree_->size(node));
    }

    const bwt_levels* bwt_;
    tree_reader trees_;
    const block_tree* tree_ = nullptr;
    io::buffer<mark_word> planes_, spare_;
    io::buffer<u8> cursor_memory_;
    piece_collector pieces_;
    std::vector<mark_cursor> cursors_;
    digit_set owed_, owed_before_;  // digits with a mark since their last occurrence in this chunk
};

mark_planes::mark_planes(const bwt_levels& bwt, u64 terminator_ranks)
    : bwt_(&bwt),
      terminator_ranks_(terminator_ranks),
      pieces_(bwt.shape().chunks()),
      late_marks_(bwt.shape().chunks()),
      readers_(bwt.shape().workers, bwt.job(), bwt.shape()) {
    for (unsigned worker = 0; worker < bwt.shape().workers; ++worker) {
        movers_.push_back(std::make_unique<mover>(bwt, worker));
    }
}

mark_planes::~mark_planes() = default;

void mark_planes::step(const visitor& visit) {
    for (const level& digits : bwt_->passes()) move(digits, &digits == bwt_->passes().data() ? visit : visitor{});
    due_terminator_ranks_ = terminator_ranks_;
}

void mark_planes::describe(io::archive& saved) {
    saved.numbers(due_terminator_ranks_);
    for (std::vector<piece>& chunk : pieces_) describe_pieces(saved, chunk);
    for (std::vector<u64>& ranks : late_marks_) saved.list(ranks);
}

void mark_planes::stop_stepping() {
    movers_.clear();
}

void mark_planes::finish(const visitor& visit) {
    chunk_handlers handlers;
    handlers.announce = [&](unsigned worker, chunk_range range) {
        announce(pieces_, range, readers_[worker].input());
        if (visit.announce) visit.announce(worker, range);
    };
    handlers.work = [&](unsigned worker, size_t chunk) { read_chunk(worker, chunk, visit.see); };
    run_pass(bwt_->job(), bwt_->shape(), handlers);
}

void mark_planes::read_chunk(unsigned worker, size_t chunk, const std::function<void(const block&, planes)>& use) {
    readers_[worker].open(std::move(pieces_[chunk]));
    auto late = late_marks_[chunk].begin();
    bwt_->shape().for_each_block(worker, chunk, [&](const block& at) {
        const mark_spans<u64> in = readers_[worker].read(at);
        for (; late != late_marks_[chunk].end() && *late < at.end_rank(); ++late) {
            const u64 word = (*late - at.first_rank) / 64, bit = u64{1} << *late % 64;
            in.added[word] |= bit & ~in.marks[word];
            in.marks[word] |= bit;
        }
        for (u64 word = 0; word < in.marks.size() && at.first_rank + 64 * word < due_terminator_ranks_; ++word) {
            const u64 terminators = low_mask(due_terminator_ranks_ - at.first_rank - 64 * word);
            in.added[word] |= terminators & ~in.marks[word];
            in.marks[word] |= terminators;
        }
        use(at, {in.marks, in.added});
    });
}

void mark_planes::move(const level& digits, const visitor& visit) {
    std::vector<digit_set> owed_after(bwt_->shape().chunks());
    chunk_handlers handlers;
    handlers.announce = [&](unsigned worker, chunk_range range) {
        announce(pieces_, range, readers_[worker].input());
        movers_[worker]->trees().announce(digits.trees, range);
        if (visit.announce) visit.announce(worker, range);
    };
    handlers.restart = [&](unsigned worker, size_t chunk) { movers_[worker]->restart(digits, chunk); };
    handlers.work = [&](unsigned worker, size_t chunk) {
        read_chunk(worker, chunk, [&](const block& at, planes in) {
            if (visit.see) visit.see(at, in);
            movers_[worker]->move(digits, at, in);
        });
        owed_after[chunk] = movers_[worker]->owed();
    };
    handlers.stop = [&](unsigned worker) { movers_[worker]->stop(); };
    run_pass(bwt_->job(), bwt_->shape(), handlers);

    pieces_ = pieces_by_chunk(bwt_->shape().chunks());
    for (const auto& each : movers_) each->pieces().deliver(bwt_->shape(), pieces_);
    hand_marks_across_chunks(digits, owed_after);
    due_terminator_ranks_ = 0;
}

// Chunks are moved independently, so the first occurrence of a digit in each may still lack a mark from before.
void mark_planes::hand_marks_across_chunks(const level& digits, const std::vector<digit_set>& owed_after) {
    for (std::vector<u64>& ranks : late_marks_) ranks.clear();
    for (size_t digit = 0; digit < digits.fan_out; ++digit) {
        bool owed = true;  // by the interval that starts at rank 0
        for (size_t chunk = 0; chunk < owed_after.size(); ++chunk) {
            const u64 target = digits.target(chunk, digit);
            const bool occurs = digits.target(chunk + 1, digit) > target;
            if (owed && occurs) late_marks_[target / bwt_->shape().chunk_ranks].push_back(target);
            owed = (owed && !occurs) || owed_after[chunk][digit];
        }
    }
}

}  // namespace plcp_em::lf
