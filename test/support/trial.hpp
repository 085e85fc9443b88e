// One run of the engine on a string in memory, with every choice that it has.
#pragma once

#include "api/steps.hpp"
#include "api/with_workspace.hpp"
#include "format/sdsl/plcp_file.hpp"
#include "io/job.hpp"
#include "matches/matches.hpp"
#include "plcp/construct.hpp"
#include "support/checks.hpp"
#include "support/memory_file.hpp"
#include "support/oracle.hpp"
#include "support/words.hpp"
#include "thresholds/thresholds.hpp"
#include "verify/verify.hpp"

namespace plcp_em::test {

struct trial {
    enum class positions { none, samples, suffix_array };

    options settings = quick_options();
    walk::tuning tuning;
    string_shape shape = string_shape::linear;
    positions given = positions::samples;
    u64 rate = 32;
    bool with_text = true;
    unsigned width = 8;

    walk::bwt_arrays input_of(const oracle& string) const {
        walk::bwt_arrays from{array_of(string.bwt, width, "the.bwt")};
        const unsigned rank_width = bit_width(string.sa.size());
        if (with_text) from.text = array_of(string.text, width, "the.text");
        if (given == positions::samples) {
            from.positions = format::isa_samples{array_of(string.samples(rate), rank_width, "the.samples"), rate};
        }
        if (given == positions::suffix_array)
            from.positions = walk::suffix_array{array_of(string.sa, rank_width, "the.sa")};
        from.shape = shape;
        return from;
    }

    struct result {
        std::shared_ptr<memory_file> file = std::make_shared<memory_file>("the.plcp");
        format::plcp_file parsed;
        values plcp;
        report facts;
    };

    result run(const walk::bwt_arrays& from) const {
        result made;
        io::job job(settings);
        api::with_workspace(job, from, tuning,
                            [&](walk::workspace& work) { plcp::construct(work, *made.file, sdsl_format::v2); });
        made.facts = job.finish();
        made.parsed = format::open_plcp_file(job, made.file);
        format::for_each_plcp(job, made.parsed, 0, made.parsed.size,
                              [&](u64, u64 value) { made.plcp.push_back(value); });
        return made;
    }

    void write_arrays(io::job& job, const walk::bwt_arrays& from, const api::array_sinks& out,
                      const api::string_sinks& strings = {}) const {
        api::with_workspace(job, from, tuning, [&](walk::workspace& work) {
            api::write_arrays(work, out);
            api::write_strings(work, strings);
        });
    }
    values find_matches(io::job& job, const walk::bwt_arrays& from, const matches::match_task& task) const {
        const auto file = std::make_shared<memory_file>();
        api::with_workspace(job, from, tuning, [&](walk::workspace& work) {
            plcp::write_file(work, matches::find_matches(work, plcp::find_plcp_bits(work), task), *file,
                             sdsl_format::v2);
        });
        values lengths;
        const format::plcp_file parsed = format::open_plcp_file(job, file);
        format::for_each_plcp(job, parsed, 0, parsed.size, [&](u64, u64 value) { lengths.push_back(value); });
        return lengths;
    }
    void write_thresholds(io::job& job, const walk::bwt_arrays& from, const thresholds::threshold_sinks& out,
                          const thresholds::file_form& form) const {
        api::with_workspace(job, from, tuning, [&](walk::workspace& work) {
            thresholds::write_thresholds(work, plcp::find_plcp_bits(work), out, form);
        });
    }
    void serve(io::job& job, const walk::bwt_arrays& from, const index_request& request, io::sink* plcp) const {
        api::with_workspace(job, from, tuning,
                            [&](walk::workspace& work) { api::serve_index_request(work, request, plcp); });
    }
    verify::proof check(io::job& job, const walk::bwt_arrays& from, const format::plcp_file& file) const {
        const verify::checker checker(job, from.bwt.width, tuning);
        verify::proof found;
        api::with_workspace(job, from, tuning, [&](walk::workspace& work) { found = checker.check(work, file); });
        return found;
    }

    /// Holds the values and the report against the oracle. A linear `text` has its terminator.
    testing::AssertionResult agrees(const values& text) const {
        const oracle whole(text);
        values root = primitive_root(text);
        if (shape == string_shape::circular && given == positions::none) {
            std::rotate(root.begin(), root.begin() + static_cast<long>(whole.sa[0] % root.size()), root.end());
        }
        const values expected = root == text ? whole.plcp : oracle(root).plcp;
        const result made = run(input_of(whole));
        std::sort(root.begin(), root.end());
        const auto sigma = static_cast<u64>(std::unique(root.begin(), root.end()) - root.begin());
        const u64 largest = *std::max_element(expected.begin(), expected.end());
        const report& facts = made.facts;
        if (made.plcp == expected && facts.n == text.size() && facts.sigma == sigma && facts.max_lcp == largest) {
            return testing::AssertionSuccess();
        }
        return testing::AssertionFailure()
               << "text " << testing::PrintToString(text) << "\ngave " << testing::PrintToString(made.plcp) << "\nnot  "
               << testing::PrintToString(expected) << "\nsigma " << facts.sigma << " for " << sigma << ", largest "
               << facts.max_lcp << " for " << largest;
    }
};

/// A trial whose buffers are so small that a few hundred symbols cross every boundary.
inline trial random_trial(std::mt19937_64& random) {
    const auto pick = [&](auto... choices) { return std::array{choices...}[random() % sizeof...(choices)]; };
    trial made;
    made.settings.ram_bytes = pick(1U, 2U, 3U, 16U) * mib;
    made.settings.threads = pick(1U, 2U, 3U, 5U);
    if (random() % 2 == 0) made.settings.max_rounds = pick(0, 1, 2, 7, 70, 1 << 30);
    made.given = pick(trial::positions::none, trial::positions::samples, trial::positions::samples,
                      trial::positions::suffix_array);
    made.rate = pick(1U, 3U, 32U, 32U, 33U, 64U, 65U, 100U, 1U << 20);
    made.with_text = random() % 2 == 0;
    made.tuning.block_ranks = pick(64, 128, 1024);
    made.tuning.stretch_ranks = *made.tuning.block_ranks << pick(0, 1, 10);
    made.tuning.runs_per_100_words = pick(0, 60, 10000);
    made.tuning.derived_stride = pick(32, 64);
    made.tuning.extent_bytes = pick(64, 256, 4096);
    made.tuning.resident_bytes = pick(0, 1024, 32768);
    if (random() % 2 == 0) made.tuning.cursor_bytes = 0;
    if (random() % 2 == 0) made.tuning.digit_bits = pick(1U, 2U, 3U, 4U, 5U);
    if (random() % 2 == 0) made.tuning.max_array_bytes = pick(8, 64, 200);
    if (random() % 4 == 0) made.tuning.max_table_symbols = pick(1, 4, 100);
    made.tuning.cpu = lf::supported_kernels()[random() % lf::supported_kernels().size()];
    if (random() % 8 == 0) {
        made.tuning.access = pick(disk_access::advised, disk_access::direct);
        made.tuning.request_bytes = pick(4096, 8192);
        if (made.tuning.access == disk_access::direct) made.settings.ram_bytes = pick(6U, 32U) * mib;
    }
    return made;
}

}  // namespace plcp_em::test
