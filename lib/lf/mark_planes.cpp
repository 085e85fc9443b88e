#include "lf/mark_planes.hpp"

#include "lf/block_tree.hpp"
#include "lf/mark_streams.hpp"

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
          tree_(bwt.space().memory(), bwt.shape().block_ranks),
          spare_(bwt.space().memory(), block_words(bwt.shape())),
          cursor_memory_(bwt.space().memory(), bwt.shape().cursor_bytes),
          pieces_(bwt.space(), worker) {}

    piece_collector& pieces() { return pieces_; }
    const digit_set& owed() const { return owed_; }

    void restart(const level& digits, size_t chunk) {
        if (cursors_.empty()) {
            for (const bytes memory : share_among_cursors(digits, bwt_->shape().n, cursor_memory_.all())) {
                cursors_.emplace_back(bwt_->shape(), pieces_, memory);
            }
        }
        for (size_t digit = 0; digit < cursors_.size(); ++digit) cursors_[digit].seek(digits.target(chunk, digit));
    }

    void stop() {
        for (mark_cursor& cursor : cursors_) cursor.seek(0);
        cursors_.clear();
    }

    void move(const level& digits, const block& at, span<mark_word> words) {
        tree_.load(digits.trees[at.chunk], at.index);
        if (at.index == 0) owed_.reset();
        owed_before_ = owed_;
        // A mark here is owed to every digit, except where the descent finds that digit behind the mark.
        if (std::any_of(words.begin(), words.end(), [](mark_word word) { return word.marks != 0; })) owed_.set();
        descend(tree_.root(), words.data(), spare_.data(), mark_state::paid);
    }

  private:
    /// Whether a mark in this block lies behind the last rank of a node.
    enum class mark_state { paid, owed };

    size_t offset_of(tree_node node) const { return tree_.symbols_before(node) / 64 + gap_words * node.first_leaf; }

    /// The node's planes lie in `own`; its children's go to `other`, within the same stretch.
    void descend(tree_node node, mark_word* own, mark_word* other, mark_state state) {
        for (; !node.is_leaf(); std::swap(own, other)) {
            const tree_node left = tree_.left(node), right = tree_.right(node);
            const loose_marks loose = bwt_->shape().cpu->split_marks(&tree_.all_sides()[tree_.side_offset(node)],
                                                                     tree_.size(node), own + offset_of(node),
                                                                     other + offset_of(left), other + offset_of(right));
            descend(left, other, own, loose.left ? mark_state::owed : state);
            node = right;
            state = loose.right ? mark_state::owed : state;
        }
        const u8 digit = tree_.symbol(node);
        mark_word* words = own + offset_of(node);
        words[0].marks |= owed_before_[digit] ? 1U : 0U;
        owed_[digit] = state == mark_state::owed;
        cursors_[digit].append(words, tree_.size(node));
    }

    const bwt_levels* bwt_;
    block_tree tree_;
    io::buffer<mark_word> spare_;
    io::buffer<u8> cursor_memory_;
    piece_collector pieces_;
    std::vector<mark_cursor> cursors_;
    digit_set owed_, owed_before_;  // digits with a mark since their last occurrence in this chunk
};

mark_planes::mark_planes(const bwt_levels& bwt)
    : bwt_(&bwt), pieces_(bwt.shape().chunks()), late_marks_(bwt.shape().chunks()) {
    for (unsigned worker = 0; worker < bwt.shape().workers; ++worker) {
        blocks_.emplace_back(bwt.space().memory(), block_words(bwt.shape()));
        movers_.push_back(std::make_unique<mover>(bwt, worker));
    }
}

mark_planes::~mark_planes() = default;

void mark_planes::step(const visitor& visit) {
    for (const level& digits : bwt_->passes()) move(digits, &digits == bwt_->passes().data() ? &visit : nullptr);
}

void mark_planes::finish(const visitor& visit) {
    bwt_->job().parallel_for(bwt_->shape().workers, bwt_->shape().chunks(),
                             [&](unsigned worker, size_t chunk) { read_chunk(worker, chunk, visit); });
}

void mark_planes::read_chunk(unsigned worker, size_t chunk, const visitor& use) {
    mark_reader reader(std::move(pieces_[chunk]));
    auto late = late_marks_[chunk].begin();
    bwt_->shape().for_each_block(worker, chunk, [&](const block& at) {
        const span<mark_word> words = blocks_[worker].first(words_for(at.ranks));
        reader.read(at, words);
        for (; late != late_marks_[chunk].end() && *late < at.end_rank(); ++late) {
            words[(*late - at.first_rank) / 64].marks |= u64{1} << *late % 64;
        }
        use(at, words);
    });
}

void mark_planes::move(const level& digits, const visitor* visit) {
    std::vector<digit_set> owed_after(bwt_->shape().chunks());
    chunk_handlers handlers;
    handlers.restart = [&](unsigned worker, size_t chunk) { movers_[worker]->restart(digits, chunk); };
    handlers.work = [&](unsigned worker, size_t chunk) {
        read_chunk(worker, chunk, [&](const block& at, span<mark_word> words) {
            if (visit != nullptr) (*visit)(at, words);
            movers_[worker]->move(digits, at, words);
        });
        owed_after[chunk] = movers_[worker]->owed();
    };
    handlers.stop = [&](unsigned worker) { movers_[worker]->stop(); };
    run_pass(bwt_->job(), bwt_->shape(), handlers);

    pieces_ = pieces_by_chunk(bwt_->shape().chunks());
    for (const auto& each : movers_) each->pieces().deliver(bwt_->shape(), pieces_);
    hand_marks_across_chunks(digits, owed_after);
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
