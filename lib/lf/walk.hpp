// Many walkers going along LF together, that is, backwards through the text. One step of all is one sweep of the BWT.
#pragma once

#include <functional>
#include <memory>

#include "io/sort/sorter.hpp"
#include "lf/trees/pass.hpp"
#include "lf/walker_streams.hpp"

namespace plcp_em::lf {

/// Sees the BWT symbols that the walkers step over, a digit in each pass.
///
/// A pass leaves the walkers sorted by its digit, in long runs. So these are called only as the next pass reads them,
/// which may be in the next sweep or in `finish`.
struct digit_handlers {
    std::function<void(unsigned worker, size_t pass, u8 digit, span<const walker>)> read;
    /// Runs on the caller's thread when all digits of a pass have been read.
    std::function<void()> end_pass;
};

/// What to do during a sweep. Each is optional.
struct sweep_handlers {
    /// For what `visit` reads, as in `chunk_handlers`.
    std::function<void(unsigned worker, chunk_range)> announce;
    /// Sees walkers before they move; their places count from the block's start, and the blocks of a chunk come in
    /// order, to one worker. Returns those that go on, in order.
    std::function<span<walker>(const block&, span<walker>)> visit;
    /// Runs on the caller's thread when all have been visited.
    std::function<void()> end_visits;
    digit_handlers digits;
};

using walker_sink = std::function<void(u64 rank, u64 id)>;

class walk {
  public:
    /// Starts a walker for each record of `starts`, a finished sorter: the key is its rank, the value its id.
    walk(const bwt_levels& bwt, io::sorter& starts);
    ~walk();

    bool empty() const;
    /// In the next step, the walkers below `end_rank` are visited and then end, and others go on in their stead.
    /// Each of `parts` gives those for rising ranks, to `put(rank, id)`.
    void replace_below(u64 end_rank, size_t parts,
                       const std::function<void(size_t part, const walker_sink& put)>& give);
    /// Moves every walker from rank r to LF(r).
    void step(const sweep_handlers& handlers);
    /// Between steps, lets the trees have the RAM of the walkers that have ended.
    void yield_ram();
    /// Between steps. The digits of the last pass are still unread then, and `last_digits` will get them.
    void describe(io::archive& saved, const digit_handlers& last_digits);
    /// Shows the walkers to `visit` as `step` would, and ends them.
    void finish(const std::function<void(const block&, span<walker>)>& visit);

  private:
    class mover;
    using batch_user = std::function<void(const block&, span<walker>)>;

    void move(size_t pass, const sweep_handlers& handlers);
    /// Runs a pass in which `use` gets all walkers, a batch at a time.
    void read_all(chunk_handlers chunks, const batch_user& use, const batch_user& use_replacements);
    void show_digits(const block& at, span<const walker> walkers) const;
    void collect_pieces();
    u64 stored_bytes() const;

    const bwt_levels* bwt_;
    unsigned id_bits_;
    walker_format format_, stored_format_{};  // of the pieces that are being written, and of `pieces_`
    pieces_by_chunk pieces_;
    u64 replaced_end_ = 0;
    std::vector<size_t> replacements_;  // how many of each chunk's first pieces hold them
    stretch_flags occupied_, next_occupied_;
    std::vector<std::unique_ptr<mover>> movers_;
    digit_handlers unread_digits_;  // those of the last pass,
    size_t last_pass_ = 0;          // which was this one
};

}  // namespace plcp_em::lf
