#include "checkpoint/products.hpp"

#include <sdsl/construct_em.hpp>
#include <sdsl/construct_lcp_em.hpp>
#include <sdsl/suffix_trees.hpp>

#include "support/collection_oracle.hpp"
#include "support/memory_file.hpp"
#include "support/words.hpp"

namespace plcp_em::test {
namespace {

namespace fs = std::filesystem;

using tree_type = sdsl::cst_sct3<sdsl::csa_wt<>, sdsl::lcp_support_sada<>>;
constexpr sdsl_format v2 = sdsl_format::v2;
const std::string users_file = "plcp-em-checkpoint.data-1.txt", users_contents = "not ours";

std::string letters_of(values word) {
    for (u64& each : word) each += 'a';
    return pack(word, 8);
}

inputs text_in(const product_job& at, const std::string& name, string_shape shape = string_shape::linear) {
    inputs from{{{at.in / name}}};
    from.shape = shape;
    return from;
}

inputs bwt_in(const product_job& at, const std::string& name, string_shape shape = string_shape::linear) {
    inputs from{{}, input_file{at.in / name}};
    from.shape = shape;
    return from;
}

inputs all_in(const product_job& at) {
    return {{{at.in / "text"}}, input_file{at.in / "bwt"}, input_file{at.in / "samples"}};
}

report construct_tree(const product_job& at) {
    tree_type tree;
    report facts = sdsl::construct_em(tree, at.in / "text", 1, at.settings);
    detail::write_output({at.out / "tree"}, [&](std::ostream& to) { tree.serialize(to); });
    return facts;
}

report construct_lcp(const product_job& at) {
    sdsl::cache_config config(false, at.out.path(), "id", {{"bwt", at.in / "bwt"}});
    return sdsl::construct_lcp_em(config, at.settings);
}

report dedup_corpus(const product_job& at) {
    return dedup({{{at.in / "a.txt"}, {at.in / "b.jsonl"}, {at.in / "c.txt"}}}, {at.out.path(), 12}, at.settings).facts;
}

/// The second file has two chances to save within it.
void write_corpus(const folder& in, const std::string& text) {
    in.write("a.txt", text.substr(0, 500));
    std::string lines;
    for (size_t line = 0; line < 3; ++line)
        lines += R"({"text": ")" + text.substr(500 * line, 700) + R"(", "more": ")" +
                 std::string(line < 2 ? mib : 0, 'x') + "\"}\n";
    in.write("b.jsonl", lines);
    in.write("c.txt", text.substr(2000));
}

const std::map<std::string, report (*)(const product_job&)> product_jobs{
    {"plcp", [](const product_job& at) { return write_plcp(all_in(at), {{at.out / "plcp"}}, v2, at.settings); }},
    {"plcp_from_bwt",
     [](const product_job& at) { return write_plcp(bwt_in(at, "bwt"), {{at.out / "plcp"}}, v2, at.settings); }},
    {"plcp_from_second_reading",
     [](const product_job& at) { return write_plcp(bwt_in(at, "plain"), {{at.out / "plcp"}}, v2, at.settings); }},
    {"circular_plcp",
     [](const product_job& at) {
         return write_plcp(text_in(at, "text", string_shape::circular), {{at.out / "plcp"}}, v2, at.settings);
     }},
    {"lcp_and_da",
     [](const product_job& at) {
         lcp_outputs to{{{at.out / "lcp"}, 2}, array_output{{at.out / "da"}}, output_file{at.out / "lengths"}};
         to.sa = array_output{{at.out / "sa.npy"}};
         return write_lcp(bwt_in(at, "strings.bwt", string_shape::collection), to, v2, at.settings);
     }},
    {"sa",
     [](const product_job& at) {
         return write_sa(all_in(at), {{{at.out / "sa"}}, true}, v2, at.settings);
     }},
    {"matches",
     [](const product_job& at) {
         return write_matches(all_in(at), {match_partner::earlier}, {{at.out / "matches"}}, v2, at.settings);
     }},
    {"thresholds",
     [](const product_job& at) {
         return write_thresholds(all_in(at), {at.out / "x", true}, at.settings);
     }},
    {"bwt",
     [](const product_job& at) {
         return write_bwt(text_in(at, "long"), {{at.out / "bwt"}, output_file{at.out / "samples"}}, v2, at.settings);
     }},
    {"tree", [](const product_job& at) { return write_index<tree_type>(all_in(at), {at.out / "tree"}, at.settings); }},
    {"verdict", [](const product_job& at) { return verify_plcp(all_in(at), {at.in / "plcp"}, at.settings).facts; }},
    {"dedup", dedup_corpus},
    {"construct_em", construct_tree},
    {"construct_lcp_em", construct_lcp}};

}  // namespace

std::vector<std::string> product_names() {
    std::vector<std::string> names;
    names.reserve(product_jobs.size());
    for (const auto& [name, job] : product_jobs) names.push_back(name);
    return names;
}

product_job::product_job(std::string product) : product_(std::move(product)) {
    std::mt19937_64 random(1);
    values word = repetitive_word(random, 3000, 4);
    in.write("text", letters_of(word));
    if (product_ == "dedup") write_corpus(in, letters_of(word));
    if (product_ == "bwt") in.write("long", letters_of(repetitive_word(random, 300000, 4)));  // several leaves
    // Its BWT ends in a newline of its own, which is first taken for an editor's.
    in.write("lines", letters_of(word).insert(1000, "\nz"));
    write_bwt(text_in(*this, "lines"), {{in / "plain"}, std::nullopt, '$'}, v2, settings);
    for (size_t i = 0; i < word.size(); i += 1 + random() % 200) word[i] = 0;
    in.write("strings.bwt", vector_file(collection_oracle(terminated(word)).bwt, 0));
    write_bwt(text_in(*this, "text"), {{in / "bwt"}, output_file{in / "samples"}}, detail::caller_format, settings);
    write_plcp(all_in(*this), {{in / "plcp"}}, v2, settings);

    settings.ram_bytes = mib;
    settings.on_warning = [this](const std::string& warning) { warnings.push_back(warning); };
    run();
    expected_ = outputs();
    settings.checkpoint_dir = checkpoint.path();
    settings.checkpoint_every.emplace(0);
    checkpoint.write(users_file, users_contents);
    reset();
}

report product_job::run() {
    warnings.clear();
    return last_report = product_jobs.at(product_)(*this);
}

file_map product_job::outputs() const {
    // A job that is killed between naming an output and renaming it leaves a hidden file.
    file_map all = out.files();
    all.erase(all.lower_bound(".plcp-em-"), all.lower_bound(".plcp-em."));
    return all;
}

testing::AssertionResult product_job::finishes() {
    run();
    if (out.files() != expected_) return testing::AssertionFailure() << "the outputs differ";
    if (checkpoint.files() != file_map{{users_file, users_contents}})
        return testing::AssertionFailure() << "the checkpoint's folder is not as it was";
    return testing::AssertionSuccess();
}

bool product_job::has_no_partial_output() const {
    const file_map found = outputs();
    return std::includes(expected_.begin(), expected_.end(), found.begin(), found.end());
}

file_map product_job::saved_files() const {
    file_map all = checkpoint.files();
    all.erase(users_file);
    all.erase("plcp-em-checkpoint.lock");
    return all;
}

void product_job::reset(const file_map& saved) const {
    for (const auto& entry : fs::directory_iterator(out.path())) fs::remove(entry);
    for (const auto& entry : fs::directory_iterator(checkpoint.path())) {
        if (entry.path().filename() != users_file) fs::remove(entry);
    }
    for (const auto& [name, contents] : saved) checkpoint.write(name, contents);
}

}  // namespace plcp_em::test
