#include "bwt/merge/search.hpp"

#include "bwt/merge/start_ranks.hpp"
#include "bwt/merge/team_queue.hpp"
#include "io/job.hpp"

namespace plcp_em::bwt {
namespace {

/// Several teams keep the lanes full where workers differ in speed, but each costs its starts.
constexpr u64 most_teams_per_worker = 8, good_team_symbols = 8 * mib;
/// With fewer lanes a worker waits for memory.
constexpr size_t least_lanes = 8;

/// Bytes before each lane's text. Without them the texts would compete for the same sets of the cache.
constexpr size_t lane_skew = 64;
constexpr size_t ranks_per_call = lanes_per_worker * (max_search_steps + 1);

/// The buffers of one worker.
class searcher {
  public:
    searcher(sort_state& work, unsigned worker, const lf_index& index, gap_counters& gaps, u64 longest_search_range,
             buffer_cutter& buffers)
        : work_(&work),
          worker_(worker),
          index_(&index),
          gaps_(&gaps),
          capacity_(std::min(work.sizes.lane_symbols, round_up(longest_search_range, work.sizes.tile.symbols))),
          text_capacity_(std::min(work.sizes.lane_text_symbols, capacity_)),
          text_ahead_(work.job),
          tiles_ahead_(io::read_ahead::within(work.job, 2 * work.job.request_bytes())),
          text_(buffers.cut(lanes_per_worker * (text_capacity_ + lane_skew))),
          ranks_(buffers.cut<u64>(ranks_per_call)) {
        while (tiles_.size() < lanes_per_worker) tiles_.emplace_back(buffers, work.sizes.tile, capacity_);
    }

    void run(const search_team& team, team_queue& queue) {
        rests_.clear();
        for (const search_range& each : team) {
            lanes_[rests_.size()].rank = each.rank;
            was_smaller_[rests_.size()] = each.is_smaller ? 1 : 0;
            rests_.push_back(each.rest);
        }
        is_sharing_ = true;
        for (parts_ = take_batch(); !parts_.empty(); parts_.swap(next_parts_)) {
            next_parts_ = take_batch();
            for (size_t i = 0; i < parts_.size(); ++i) work_->tiles.read(parts_[i], tiles_[i], &tiles_ahead_);
            tiles_ahead_.start();
            for_each_text(parts_, [&](section offsets) {
                read_text(parts_, offsets);
                const u64 tile_symbols = work_->sizes.tile.symbols;
                for (u64 number = ceil_div(offsets.end, tile_symbols); number-- > offsets.begin / tile_symbols;) {
                    search(parts_, number);
                    if (is_sharing_) share(team, number * tile_symbols, queue);
                }
            });
            for (size_t i = 0; i < parts_.size(); ++i) work_->tiles.write(parts_[i], tiles_[i]);
            work_->job.advance(parts_.size() * parts_[0].size());
        }
    }

  private:
    /// Gives the later lanes to a worker that waits. Each lane has come down to `offset` in its part.
    void share(const search_team& team, u64 offset, team_queue& queue) {
        const size_t kept = parts_.size() / 2;
        const auto rest_of = [&](size_t lane) { return section{team[lane].rest.begin, parts_[lane].begin + offset}; };
        if (kept < least_lanes || rest_of(kept).size() * kept < ceil_div(work_->sizes.least_search_symbols, 8)) {
            is_sharing_ = false;
            return queue.stop_sharing();
        }
        if (!queue.claim_wish()) return;
        search_team given;
        for (size_t i = kept; i < parts_.size(); ++i) {
            work_->tiles.write(parts_[i], tiles_[i]);
            work_->job.advance(parts_[i].size() - offset);
            given.push_back({rest_of(i), lanes_[i].rank, was_smaller_[i] != 0});
        }
        queue.give(std::move(given));
        for (std::vector<section>* each : {&parts_, &next_parts_, &rests_}) each->resize(std::min(each->size(), kept));
    }

    /// Takes equal parts off the ends of all that is left, and announces them.
    std::vector<section> take_batch() {
        while (!rests_.empty() && rests_.back().size() == 0) rests_.pop_back();
        std::vector<section> parts;
        const u64 count = rests_.empty() ? 0 : std::min(rests_.back().size(), capacity_);
        for (section& rest : rests_) {
            rest.end -= count;
            parts.push_back({rest.end, rest.end + count});
            work_->tiles.announce(parts.back(), tiles_ahead_);
        }
        for_each_text(parts, [&](section offsets) {
            for (const section part : parts)
                work_->text.announce({part.begin + offsets.begin, part.begin + offsets.end}, text_ahead_);
        });
        return parts;
    }

    /// The text takes more bytes than the tiles, so less of it is held. Calls `visit(offsets in each part)`, downwards.
    template <class t_visit>
    void for_each_text(const std::vector<section>& parts, t_visit visit) const {
        for (u64 end = parts.empty() ? 0 : parts[0].size(); end > 0;) {
            const u64 begin = (end - 1) / text_capacity_ * text_capacity_;
            visit(section{begin, std::exchange(end, begin)});
        }
    }

    void read_text(const std::vector<section>& parts, section offsets) {
        for (size_t i = 0; i < parts.size(); ++i) {
            const bytes text = text_.subspan(lane_skew + i * (text_capacity_ + lane_skew), offsets.size());
            work_->text.read(parts[i].begin + offsets.begin, text, &text_ahead_);
            lanes_[i].text = text.end();
        }
        text_ahead_.start();
    }

    /// Goes through one tile of each part.
    void search(const std::vector<section>& parts, u64 number) {
        const tile_layout& layout = work_->sizes.tile;
        const sampling sampled = work_->sampled;
        const u64 begin = number * layout.symbols, size = std::min(layout.symbols, parts[0].size() - begin);
        const size_t count = parts.size();
        std::array<size_t, lanes_per_worker> slots{};  // behind the sample that comes next
        for (size_t i = 0; i < count; ++i) {
            const u64 first = parts[i].begin + begin;
            slots[i] = layout.sa_samples + sampled.before(first + size) - sampled.before(first);
        }
        for (u64 end = size; end > 0;) {
            const u64 offset = (end - 1) / max_search_steps * max_search_steps, steps = end - offset;
            for (size_t i = 0; i < count; ++i) {
                const u64 lt_bits = tiles_[i][number].lt_bits(offset);
                lanes_[i].lt_bits = std::exchange(was_smaller_[i], lt_bits & 1) << 63 | lt_bits << (64 - steps) >> 1;
            }
            index_->search({lanes_.data(), count}, steps, ranks_.data());

            const u64 distance = layout.sa_sample_distance, first_sa_sample = ceil_div(offset, distance);
            for (size_t i = 0; i < count; ++i) {
                const tile home = tiles_[i][number];
                const auto rank_at = [&](u64 inner) { return ranks_[(end - inner) * count + i]; };
                home.set_lt_bits(offset, lanes_[i].lt_bits);
                for (u64 slot = first_sa_sample; slot * distance < end; ++slot)
                    home.raise_row(slot, rank_at(slot * distance));
                for (u64 mask = sampled.mask_from(parts[i].begin + begin + offset) & low_mask(steps); mask != 0;) {
                    const unsigned last = bit_width(mask) - 1;
                    home.raise_row(--slots[i], rank_at(offset + last));
                    mask ^= u64{1} << last;
                }
            }
            gaps_->add(worker_, ranks_.subspan(count, steps * count));
            end = offset;
        }
    }

    sort_state* work_;
    unsigned worker_;
    const lf_index* index_;
    gap_counters* gaps_;
    u64 capacity_, text_capacity_;
    io::read_ahead text_ahead_, tiles_ahead_;
    bytes text_;
    span<u64> ranks_;
    std::vector<tile_buffer> tiles_;
    std::vector<section> parts_, next_parts_,
        rests_;  // by lane: of this batch, of the next, and what lies before those
    bool is_sharing_ = false;
    std::array<search_lane, lanes_per_worker> lanes_{};
    std::array<u64, lanes_per_worker> was_smaller_{};  // the old lt bit of the suffix that each lane has ranked last
};

}  // namespace

u64 search_buffer_bytes(const sort_plan& plan) {
    const u64 lane_bytes = buffer_cutter::bytes_for(plan.lane_text_symbols + lane_skew) +
                           buffer_cutter::bytes_for(tile_buffer::ram_bytes(plan.tile, plan.lane_symbols));
    return plan.workers * (lanes_per_worker * lane_bytes + ranks_per_call * sizeof(u64));
}

std::vector<search_range> find_search_ranges(const sort_state& work, const section_stack& sorted, const lf_index& index,
                                             bytes spare) {
    const section right = sorted[sorted.size() - 2];
    const u64 tile_symbols = work.sizes.tile.symbols, tiles = right.size() / tile_symbols,
              workers = work.sizes.searchers(right.size());
    const u64 teams = workers * std::clamp<u64>(right.size() / workers / good_team_symbols, 1, most_teams_per_worker);
    const u64 count = std::min(tiles, teams * lanes_per_worker);
    std::vector<u64> ends;
    for (u64 i = 1; i <= count; ++i)
        ends.push_back(right.begin + (i * (tiles / count) + std::min(i, tiles % count)) * tile_symbols);
    if (right.size() % tile_symbols != 0) ends.push_back(right.end);

    const std::vector<u64> ranks = start_ranks(work, sorted, index, ends, spare);
    const u64 pivot_rank = work.ends_of(sorted.back()).end_rank;
    const auto is_smaller = [&](u64 position, u64 rank) {
        if (position == right.end) return work.ends_of(right).end_rank <= work.ends_of(right).first_row;
        return rank != pivot_rank ? rank < pivot_rank : work.tiles.lt_bit(position);
    };
    std::vector<search_range> search_ranges;
    for (size_t i = 0; i < ends.size(); ++i)
        search_ranges.push_back(
            {{i == 0 ? right.begin : ends[i - 1], ends[i]}, ranks[i], is_smaller(ends[i], ranks[i])});
    return search_ranges;
}

void rank_suffixes(sort_state& work, section right, const std::vector<search_range>& search_ranges,
                   const lf_index& index, gap_counters& gaps) {
    // A tile that the end of the text cuts short is a team of its own.
    const size_t whole = search_ranges.size() - (right.size() % work.sizes.tile.symbols != 0 ? 1 : 0);
    const unsigned workers = work.sizes.searchers(right.size());
    const size_t size = std::min(lanes_per_worker, ceil_div(whole, workers));
    std::deque<search_team> teams;
    for (size_t i = 0; i < search_ranges.size(); i += teams.back().size())
        teams.emplace_back(&search_ranges[i], &search_ranges[i] + (i < whole ? std::min(size, whole - i) : 1));

    team_queue queue(work.job, std::move(teams));
    buffer_cutter buffers(work.merge_buffers.all());
    work.job.parallel(workers, [&](unsigned worker) {
        searcher own(work, worker, index, gaps, search_ranges[0].rest.size(), buffers);
        for (search_team team; !(team = queue.take()).empty();) own.run(team, queue);
    });
}

}  // namespace plcp_em::bwt
