#include "lf/walk.hpp"

#include "io/job.hpp"
#include "lf/trees/tree_descent.hpp"

namespace plcp_em::lf {

/// Moves walkers through the blocks' trees and into one cursor for each digit.
class alignas(128) walk::mover {
  public:
    mover(const bwt_levels& bwt, unsigned worker, const walker_format& format, stretch_flags& occupied)
        : bwt_(&bwt),
          worker_(worker),
          format_(&format),
          occupied_(&occupied),
          reader_(bwt.job(), bwt.shape()),
          trees_(bwt.job(), bwt.shape()),
          batch_(bwt.space().memory(), max_batch_walkers(bwt.shape()) + slack_bytes / sizeof(walker)),
          descent_(bwt.space().memory(), bwt.shape(), batch_.size()),
          cursor_memory_(bwt.space().memory(), bwt.shape().cursor_bytes),
          pieces_(bwt.space(), worker, io::lifetime::one_pass) {}

    io::reader& input() { return reader_.input(); }
    tree_reader& trees() { return trees_; }
    piece_collector& pieces() { return pieces_; }

    /// Calls `give(cursor)`.
    template <class t_give>
    void place(t_give give) {
        const buffer_limits limits = piece_buffer_limits(bwt_->job());
        const size_t size = floor_pow2(std::min(cursor_memory_.size() - limits.overhang_bytes, limits.most_bytes));
        walker_cursor cursor = make_cursor(cursor_memory_.first(size + limits.overhang_bytes));
        give(cursor);
        cursor.close();
    }

    void restart(const level& digits) {
        trees_.start_fetching();
        for (walker_cursor& cursor : cursors_) cursor.close();
        if (!cursors_.empty()) return;
        cursors_.reserve(digits.fan_out);
        for (const bytes memory : share_among_digits(digits, cursor_memory_.all(), piece_buffer_limits(bwt_->job()))) {
            cursors_.push_back(make_cursor(memory));
        }
    }

    void stop() {
        for (walker_cursor& cursor : cursors_) cursor.close();
        cursors_.clear();
        pieces_.flush();
    }

    /// Calls `use(block, walkers)` for the walkers of a chunk, a batch at a time.
    template <class t_use>
    void read_chunk(std::vector<piece> pieces, walker_format format, t_use use) {
        reader_.open(std::move(pieces), format);
        while (const std::optional<u64> next = reader_.next_rank()) {
            const block at = bwt_->shape().block_of(worker_, *next);
            use(at, reader_.read(at, batch_.first(max_batch_walkers(bwt_->shape()))));
        }
    }

    void move(const level& digits, const block& at, span<walker> walkers) {
        descent_.run(trees_.load(digits.trees[at.chunk], at), walkers, [&](u8 digit, span<const walker> arrived) {
            cursors_[digit].append(digits.target(at.chunk, digit) + trees_.occurrences_before(digit), arrived);
        });
    }

  private:
    walker_cursor make_cursor(bytes memory) {
        return {bwt_->shape(), *format_, piece_writer(pieces_, memory), *occupied_};
    }

    const bwt_levels* bwt_;
    unsigned worker_;
    const walker_format* format_;  // in which it writes
    stretch_flags* occupied_;
    walker_reader reader_;
    tree_reader trees_;
    io::buffer<walker> batch_;
    tree_descent descent_;
    io::buffer<u8> cursor_memory_;
    piece_collector pieces_;
    std::vector<walker_cursor> cursors_;
};

walk::walk(const bwt_levels& bwt, io::sorter& starts)
    : bwt_(&bwt),
      id_bits_(starts.value_bits()),
      format_(format_for(bwt.shape().n, id_bits_, starts.size())),
      occupied_(bwt.shape().stretches()),
      next_occupied_(occupied_.size()) {
    const geometry& shape = bwt.shape();
    for (unsigned worker = 0; worker < shape.workers; ++worker) {
        movers_.push_back(std::make_unique<mover>(bwt, worker, format_, next_occupied_));
    }
    io::drain(starts, shape.workers, share::sorted_starts.of(bwt.space().memory().free_bytes()),
              [&](unsigned worker, io::sorted_reader& records) {
                  movers_[worker]->place([&](walker_cursor& cursor) {
                      records.for_each([&](io::record start) { cursor.push(start.key, start.value); });
                  });
              });
    collect_pieces();
}

walk::~walk() = default;

bool walk::empty() const {
    return std::all_of(pieces_.begin(), pieces_.end(), [](const auto& chunk) { return chunk.empty(); });
}

void walk::replace_below(u64 end_rank, size_t parts, const std::function<void(size_t, const walker_sink&)>& give) {
    const geometry& shape = bwt_->shape();
    bwt_->job().parallel_for(shape.workers, parts, [&](unsigned worker, size_t part) {
        movers_[worker]->place(
            [&](walker_cursor& cursor) { give(part, [&](u64 rank, u64 id) { cursor.push(rank, id); }); });
    });
    pieces_by_chunk added(shape.chunks());
    for (const auto& each : movers_) each->pieces().deliver(shape, added);
    replaced_end_ = end_rank;
    for (size_t chunk = 0; chunk * shape.chunk_ranks < end_rank; ++chunk) {
        replacements_.push_back(added[chunk].size());
        std::move(pieces_[chunk].begin(), pieces_[chunk].end(), std::back_inserter(added[chunk]));
        pieces_[chunk] = std::move(added[chunk]);
    }
}

void walk::collect_pieces() {
    pieces_ = pieces_by_chunk(bwt_->shape().chunks());
    for (const auto& each : movers_) each->pieces().deliver(bwt_->shape(), pieces_);
    stored_format_ = format_;
    occupied_.swap(next_occupied_);
    for (std::atomic<bool>& flag : next_occupied_) flag.store(false, std::memory_order_relaxed);
}

void walk::show_digits(const block& at, span<const walker> walkers) const {
    const span<const u64> starts = bwt_->passes()[last_pass_].starts();
    while (!walkers.empty()) {
        const u64* next_start = std::upper_bound(starts.begin(), starts.end(), at.first_rank + place_of(walkers[0]));
        const u64 end_place = (next_start == starts.end() ? bwt_->shape().n : *next_start) - at.first_rank;
        const walker* end =
            std::partition_point(walkers.begin(), walkers.end(), [&](walker w) { return place_of(w) < end_place; });
        const auto count = static_cast<size_t>(end - walkers.begin());
        unread_digits_.read(at.worker, last_pass_, static_cast<u8>(next_start - starts.begin() - 1),
                            walkers.first(count));
        walkers = walkers.subspan(count);
    }
}

void walk::read_all(chunk_handlers chunks, const batch_user& use, const batch_user& use_replacements) {
    chunks.announce = [&, others = chunks.announce](unsigned worker, chunk_range range) {
        announce(pieces_, range, movers_[worker]->input());
        if (others) others(worker, range);
    };
    chunks.work = [&](unsigned worker, size_t chunk) {
        std::vector<piece> all = std::exchange(pieces_[chunk], {});
        if (chunk < replacements_.size()) {
            const auto others = all.begin() + static_cast<std::ptrdiff_t>(replacements_[chunk]);
            movers_[worker]->read_chunk({std::make_move_iterator(all.begin()), std::make_move_iterator(others)},
                                        stored_format_, use_replacements);
            all.erase(all.begin(), others);
        }
        movers_[worker]->read_chunk(std::move(all), stored_format_, [&](const block& at, span<walker> walkers) {
            if (unread_digits_.read) show_digits(at, walkers);
            use(at, walkers);
        });
    };
    run_pass(bwt_->job(), bwt_->shape(), chunks);
    if (unread_digits_.end_pass) unread_digits_.end_pass();
}

void walk::move(size_t pass, const sweep_handlers& handlers) {
    const level& digits = bwt_->passes()[pass];
    format_ = format_for(bwt_->shape().n, id_bits_, stored_bytes() / stored_format_.bytes);
    chunk_handlers chunks;
    chunks.announce = [&](unsigned worker, chunk_range range) {
        movers_[worker]->trees().announce(digits.trees, range, [&](u64 stretch) { return occupied_[stretch].load(); });
        if (pass == 0 && handlers.announce) handlers.announce(worker, range);
    };
    chunks.restart = [&](unsigned worker, size_t) { movers_[worker]->restart(digits); };
    chunks.stop = [&](unsigned worker) { movers_[worker]->stop(); };
    const auto go_on = [&](const block& at, span<walker> walkers) {
        if (!walkers.empty()) movers_[at.worker]->move(digits, at, walkers);
    };
    const auto visit_and_go_on = [&](const block& at, span<walker> walkers) {
        if (pass == 0 && handlers.visit) walkers = handlers.visit(at, walkers);
        while (at.first_rank < replaced_end_ && !walkers.empty() && at.rank_of(walkers[0]) < replaced_end_)
            walkers = walkers.subspan(1);
        go_on(at, walkers);
    };
    read_all(chunks, visit_and_go_on, go_on);
    replaced_end_ = 0;
    replacements_.clear();
    collect_pieces();
    unread_digits_ = handlers.digits;
    last_pass_ = pass;
}

void walk::step(const sweep_handlers& handlers) {
    for (size_t pass = 0; pass < bwt_->passes().size(); ++pass) {
        move(pass, handlers);
        if (pass == 0 && handlers.end_visits) handlers.end_visits();
    }
}

u64 walk::stored_bytes() const {
    u64 size_bytes = 0;
    for (const std::vector<piece>& chunk : pieces_) {
        for (const piece& each : chunk) size_bytes += each.data.size();
    }
    return size_bytes;
}

void walk::yield_ram() {
    const u64 size_bytes = stored_bytes();
    bwt_->space().offer_ram(size_bytes + size_bytes / 16, [this] {
        bwt_->job().parallel(bwt_->shape().workers, [this](unsigned worker) {
            bwt_->enter_ram(worker, movers_[worker]->trees().input().lend_read_ahead());
        });
    });
}

void walk::describe(io::archive& saved, const digit_handlers& last_digits) {
    saved.numbers(stored_format_.bytes, stored_format_.gap_bits, last_pass_);
    format_ = stored_format_;  // `replace_below` adds to the loaded pieces
    for (std::vector<piece>& chunk : pieces_) describe_pieces(saved, chunk);
    for (std::atomic<bool>& flag : occupied_) saved.numbers(flag);
    unread_digits_ = last_digits;
}

void walk::finish(const batch_user& visit) {
    read_all({}, visit, nullptr);
}

}  // namespace plcp_em::lf
