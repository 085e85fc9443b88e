#include "lf/walk.hpp"

#include "lf/walker_streams.hpp"

namespace plcp_em::lf {

/// Moves walkers through the blocks' trees and into one cursor for each digit.
class alignas(128) walk::mover {
  public:
    mover(const bwt_levels& bwt, unsigned worker)
        : shape_(&bwt.shape()),
          worker_(worker),
          reader_(bwt.space().memory(), *shape_),
          batch_(bwt.space().memory(), max_batch_walkers(*shape_)),
          descent_(bwt.space().memory(), *shape_, batch_.size()),
          cursor_memory_(bwt.space().memory(), shape_->cursor_bytes),
          pieces_(bwt.space(), worker) {}

    piece_collector& pieces() { return pieces_; }

    void place(io::sorted_reader& starts) {
        walker_cursor cursor(*shape_, pieces_,
                             cursor_memory_.first(floor_pow2(std::min(cursor_memory_.size(), 64 * kib))));
        starts.for_each([&](io::record start) { cursor.push(start.key, start.value); });
        cursor.close();
    }

    void restart(const level& digits) {
        stop();
        for (const bytes memory : share_among_cursors(digits, shape_->n, cursor_memory_.all())) {
            cursors_.emplace_back(*shape_, pieces_, memory);
        }
    }

    void stop() {
        for (walker_cursor& cursor : cursors_) cursor.close();
        cursors_.clear();
    }

    /// Calls `use(block, walkers)` for the walkers of a chunk, a batch at a time.
    template <class t_use>
    void read_chunk(std::vector<piece> pieces, t_use use) {
        reader_.open(std::move(pieces));
        while (const std::optional<u64> next = reader_.next_rank()) {
            const block at = shape_->block_of(worker_, *next);
            use(at, reader_.read(at, batch_.all()));
        }
    }

    void move_chunk(const level& digits, size_t pass, std::vector<piece> pieces, const sweep_handlers& handlers) {
        read_chunk(std::move(pieces), [&](const block& at, span<walker> walkers) {
            if (pass == 0 && handlers.visit) walkers = handlers.visit(at, walkers);
            if (walkers.empty()) return;
            descent_.load(digits.trees[at.chunk], at.index);
            descent_.run(walkers, [&](const leaf_walkers& group) {
                if (handlers.read_digit) handlers.read_digit(worker_, pass, group.symbol, group.walkers);
                const u64 target =
                    digits.target(at.chunk, group.symbol) + descent_.tree().occurrences_before(group.symbol);
                cursors_[group.symbol].append(target, group);
            });
        });
    }

  private:
    const geometry* shape_;
    unsigned worker_;
    walker_reader reader_;
    io::buffer<walker> batch_;
    tree_descent descent_;
    io::buffer<u8> cursor_memory_;
    piece_collector pieces_;
    std::vector<walker_cursor> cursors_;
};

walk::walk(const bwt_levels& bwt, io::sorter& starts) : bwt_(&bwt) {
    const geometry& shape = bwt.shape();
    for (unsigned worker = 0; worker < shape.workers; ++worker) movers_.push_back(std::make_unique<mover>(bwt, worker));
    io::drain(starts, shape.workers, bwt.space().memory().free_bytes() / 2,
              [&](unsigned worker, io::sorted_reader& records) { movers_[worker]->place(records); });
    collect_pieces();
}

walk::~walk() = default;

bool walk::empty() const {
    return std::all_of(pieces_.begin(), pieces_.end(), [](const auto& chunk) { return chunk.empty(); });
}

void walk::collect_pieces() {
    pieces_ = pieces_by_chunk(bwt_->shape().chunks());
    for (const auto& each : movers_) each->pieces().deliver(bwt_->shape(), pieces_);
}

void walk::step(const sweep_handlers& handlers) {
    for (size_t pass = 0; pass < bwt_->passes().size(); ++pass) {
        const level& digits = bwt_->passes()[pass];
        chunk_handlers chunks;
        chunks.restart = [&](unsigned worker, size_t) { movers_[worker]->restart(digits); };
        chunks.work = [&](unsigned worker, size_t chunk) {
            movers_[worker]->move_chunk(digits, pass, std::move(pieces_[chunk]), handlers);
        };
        chunks.stop = [&](unsigned worker) { movers_[worker]->stop(); };
        run_pass(bwt_->job(), bwt_->shape(), chunks);
        collect_pieces();
        if (handlers.end_pass) handlers.end_pass(pass);
    }
}

void walk::finish(const std::function<void(const block&, span<walker>)>& visit) {
    bwt_->job().parallel_for(bwt_->shape().workers, pieces_.size(), [&](unsigned worker, size_t chunk) {
        movers_[worker]->read_chunk(std::exchange(pieces_[chunk], {}), visit);
    });
}

}  // namespace plcp_em::lf
