#include "api/forecasts.hpp"

#include "io/job.hpp"

namespace plcp_em::api {

void expect_phases(io::job& job, const open_inputs& in, product wanted) {
    // For each symbol, as measured on prose and source code.
    std::vector<io::forecast::phase> phases{{"scan", 0.3}, {"recode", 0.4}};
    const auto add = [&](const std::vector<io::forecast::phase>& more) {
        phases.insert(phases.end(), more.begin(), more.end());
    };
    if (in.lacks_samples()) add({{"derive samples", 13}});
    if (wanted != product::verdict && wanted != product::sa) {
        add({{"rounds", 4.5}, {"pack gains", 0.5}, {"walk", 6}, {"pair up", 0.4}, {"compare", 1.5}, {"encode", 1.2}});
    }
    if (wanted == product::plcp) add({{"write", 0.6}});
    if (wanted == product::lcp) add({{"rank order", 8}, {"merge", 4}});
    if (wanted == product::sa) add({{"rank order", 14}, {"merge", 8}});
    if (wanted == product::matches) add({{"rank order", 30}, {"merge", 20}});
    if (wanted == product::corpus) add({{"rank order", 24}, {"merge", 12}, {"write corpus", 5}});
    if (wanted == product::verdict) add({{"rank order", 17}, {"merge", 7}});
    if (wanted == product::index) {  // it mostly takes two walks
        add({{"rank order", 6}, {"merge", 3}, {"rank order", 5}, {"merge", 6}, {"wavelet tree", 4}});
    }
    for (io::forecast::phase& each : phases) each.cost *= static_cast<double>(in.n());
    job.future().expect(phases);
}

}  // namespace plcp_em::api
