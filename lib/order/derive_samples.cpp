// One walk cuts LF into legs and leaves crumbs. Ranking the list of legs gives the position of every crumb.
#include "order/derive_samples.hpp"

#include "order/crumbs.hpp"

namespace plcp_em::order {

std::optional<format::packed_array> derive_samples(const lf::bwt_levels& bwt, const plan& layout, known_suffix origin) {
    std::optional<legs> walked = walk_legs(bwt, layout, origin.rank, 0);
    std::optional<format::packed_array> distances = rank_list(bwt.space(), layout, walked->list);
    if (!distances) return std::nullopt;
    sample_finder samples(bwt, walked->crumb_steps);
    samples.offer_all(*walked, *distances, 1, origin.position);
    walked.reset();
    distances.reset();
    return samples.find(layout);
}

}  // namespace plcp_em::order
