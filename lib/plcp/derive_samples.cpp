#include "plcp/derive_samples.hpp"

#include "lf/walk.hpp"
#include "plcp/list_ranking.hpp"

// 1. Mark one rank in every 32, and walk each mark to the next. That links the marks into a list in text order.
//    A walker that takes long leaves a crumb every 32 steps.
// 2. Rank the list, which gives the position of every mark, and so of every crumb.
// 3. Now some known suffix lies less than 32 positions behind each multiple of 32. Walk it there.

namespace plcp_em::plcp {
namespace {

/// Denser marks would need fewer sweeps, but their longer list costs more to rank than that saves.
constexpr unsigned mark_bits = 5;

/// Keeps the walkers for which `goes_on(rank, id)` holds.
template <class t_predicate>
span<lf::walker> keep_if(const lf::block& at, span<lf::walker> walkers, t_predicate goes_on) {
    size_t kept = 0;
    for (const lf::walker w : walkers) {
        if (goes_on(at.first_rank + lf::place_of(w), lf::id_of(w))) walkers[kept++] = w;
    }
    return walkers.first(kept);
}

class sample_deriver {
  public:
    sample_deriver(const lf::bwt_levels& bwt, const plan& layout, known_suffix origin)
        : bwt_(&bwt),
          layout_(&layout),
          n_(bwt.shape().n),
          workers_(bwt.shape().workers),
          origin_(origin),
          marks_(n_, mark_bits, origin.rank),
          crumb_format_(n_, n_ / least_stride) {}

    std::optional<format::packed_array> derive() const {
        bwt_->job().begin_phase("derive samples", 2 * n_);
        io::sorter crumbs = make(marks_.count(), crumb_format_.bits());
        std::optional<format::packed_array> distances =
            rank_list(bwt_->space(), *layout_, link_marks(crumbs), marks_.group_of(origin_.rank), n_);
        if (!distances) return std::nullopt;
        io::sorter known = locate(*std::exchange(distances, std::nullopt), crumbs);
        io::sorter starts = choose_nearest(known);
        return walk_to_multiples(starts);
    }

  private:
    io::sorter make(u64 key_end, unsigned value_bits) const {
        return make_sorter(bwt_->space(), key_end, value_bits, marks_.count(), workers_);
    }
    u64 ram_bytes() const { return bwt_->space().memory().free_bytes() / 2; }

    /// A crumb is keyed by its walker's mark, and holds its rank and the steps to it, in units of 32.
    format::packed_array link_marks(io::sorter& crumbs) const {
        const link_format format(marks_.count(), n_);
        io::sorter links = make(marks_.count(), format.bits());
        u64 steps = 1;
        {
            io::sorter starts = make(n_, bit_width(marks_.count()));
            bwt_->job().parallel(workers_, [&](unsigned worker) {
                for (u64 group = marks_.count() * worker / workers_; group < marks_.count() * (worker + 1) / workers_;
                     ++group) {
                    starts.push(worker, marks_.mark_of(group), group);
                }
            });
            starts.finish();
            lf::walk walk(*bwt_, starts);
            walk.step({});
            for (; !walk.empty(); ++steps) {
                lf::sweep_handlers handlers;
                handlers.visit = [&](const lf::block& at, span<lf::walker> walkers) {
                    bwt_->job().advance(walkers.size());
                    return keep_if(at, walkers, [&, steps, marks = marks_](u64 rank, u64 from) {
                        const bool arrived = marks.is_marked(rank);
                        if (arrived) {
                            links.push(at.worker, from, format.pack(marks.group_of(rank), steps));
                        } else if (steps % least_stride == 0) {
                            crumbs.push(at.worker, from, crumb_format_.pack(rank, steps / least_stride));
                        }
                        return !arrived;
                    });
                };
                walk.step(handlers);
            }
        }
        crumbs.finish();
        return to_array(links, marks_.count(), link_format(marks_.count(), steps).bits(), workers_);
    }

    /// The ranks of all marks and crumbs, keyed by position.
    io::sorter locate(const format::packed_array& distances, io::sorter& crumbs) const {
        io::sorter known = make(n_ + 1, bit_width(n_));
        const auto position_at = [&](u64 distance) { return (origin_.position + n_ - distance) % n_; };
        bwt_->job().parallel(workers_, [&](unsigned worker) {
            format::array_reader(bwt_->job(), distances, bwt_->shape().stream_bytes)
                .scan(distances.size * worker / workers_, distances.size * (worker + 1) / workers_,
                      [&](u64 group, u64 far) { known.push(worker, position_at(far), marks_.mark_of(group)); });
        });
        io::drain(crumbs, workers_, ram_bytes(), [&](unsigned worker, io::sorted_reader& in) {
            array_cursor of_mark(bwt_->job(), distances);
            in.for_each([&](io::record crumb) {
                const u64 distance = of_mark.at(crumb.key) + least_stride * crumb_format_.length(crumb.value);
                known.push(worker, position_at(distance), crumb_format_.node(crumb.value));
            });
        });
        // Position n is position 0, and may be the only one known behind the last multiple.
        if (origin_.position == 0 && n_ % least_stride != 0) known.push(0, n_, origin_.rank);
        known.finish();
        return known;
    }

    /// For each multiple, the first known suffix from it on: keyed by rank, with its position as the walker's id.
    io::sorter choose_nearest(io::sorter& known) const {
        io::sorter starts = make(n_, bit_width(n_));
        io::drain(known, workers_, ram_bytes(), [&](unsigned worker, io::sorted_reader& in) {
            u64 served = ~u64{0};
            in.for_each([&](io::record suffix) {
                const u64 multiple = suffix.key / least_stride;
                if (std::exchange(served, multiple) != multiple) starts.push(worker, suffix.value, suffix.key);
            });
        });
        starts.finish();
        return starts;
    }

    format::packed_array walk_to_multiples(io::sorter& starts) const {
        const u64 count = ceil_div(n_, least_stride);
        io::sorter samples = make(count, bit_width(n_));
        {
            lf::walk walk(*bwt_, starts);
            for (u64 steps = 0; !walk.empty(); ++steps) {
                lf::sweep_handlers handlers;
                handlers.visit = [&](const lf::block& at, span<lf::walker> walkers) {
                    return keep_if(at, walkers, [&, steps](u64 rank, u64 start) {
                        const bool arrived = start % least_stride == steps;
                        if (arrived) samples.push(at.worker, start / least_stride, rank);
                        return !arrived;
                    });
                };
                walk.step(handlers);
                bwt_->job().advance(n_ / least_stride);
            }
        }
        return to_array(samples, count, bit_width(n_), workers_);
    }

    const lf::bwt_levels* bwt_;
    const plan* layout_;
    u64 n_;
    unsigned workers_;
    known_suffix origin_;
    sparse_marks marks_;
    link_format crumb_format_;
};

}  // namespace

std::optional<format::packed_array> derive_samples(const lf::bwt_levels& bwt, const plan& layout, known_suffix origin) {
    return sample_deriver(bwt, layout, origin).derive();
}

}  // namespace plcp_em::plcp
