// One walk cuts LF into sublists and leaves inner samples. Ranking the list of sublists gives the position of every
// inner sample.
#include "walk/derive/derive_samples.hpp"

#include "walk/derive/inner_samples.hpp"

namespace plcp_em::walk {

std::optional<format::packed_array> derive_samples(const lf::bwt_levels& bwt, const plan& layout, known_suffix origin) {
    const io::describer nothing_else = [](io::archive&) {};
    if (auto found = sample_finder::resume(bwt, layout, 0, nothing_else)) return found;
    std::optional<sublists> walked = walk_sublists(bwt, layout, origin.rank, 0);
    std::optional<format::packed_array> distances = rank_list(bwt.space(), layout, walked->list);
    if (!distances) return std::nullopt;
    sample_finder samples(bwt, layout, 0);
    samples.offer_all(*walked, *distances, 1, origin.position);
    walked.reset();
    distances.reset();
    return samples.find(nothing_else);
}

}  // namespace plcp_em::walk
