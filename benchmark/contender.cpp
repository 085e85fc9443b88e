// One contender of the benchmark, in a process of its own. main.py starts it and measures it from outside.
//
//   plcp_em_contender NAME TEXT CACHE_DIR RUN_DIR RAM_BYTES THREADS
//   plcp_em_contender generate FAMILY LENGTH TEXT
//
// After each stage it prints a line of JSON, and waits for a line, so that its peak RAM can be read while it lives.
// A TEXT that ends in .u32 holds 4-byte integers.
#include <iostream>
#include <sdsl/construct_bwt_em.hpp>
#include <sdsl/construct_em.hpp>
#include <sdsl/construct_lcp_em.hpp>
#include <sdsl/construct_plcp_em.hpp>
#include <sdsl/suffix_trees.hpp>

#include "format/sdsl/int_vector.hpp"
#include "inputs.hpp"
#include "io/files/output.hpp"
#include "io/job.hpp"

namespace plcp_em::bench {
namespace {

namespace conf = sdsl::conf;
using tree = sdsl::cst_sct3<sdsl::csa_wt<>, sdsl::lcp_support_sada<>>;

struct arena {
    std::string text, cache_dir;
    sdsl::cache_config config;
    options settings;

    bool integers() const { return text.size() > 4 && text.substr(text.size() - 4) == ".u32"; }
    std::string cached(const std::string& key) const { return cache_dir + "/" + key + "_in.sdsl"; }
    std::string output(const std::string& key) const { return sdsl::cache_file_name(key, config); }

    /// Lets the contender see these prepared files, and no others.
    sdsl::cache_config& with(std::initializer_list<std::string> keys) {
        for (const std::string& key : keys) {
            const std::string name = integers() && (key == "text" || key == "bwt") ? key + "_int" : key;
            config.file_map[name] = cached(name);
        }
        return config;
    }
    sdsl::cache_config& with_samples() { return with({"bwt", "text", conf::KEY_ISA_SAMPLES}); }
};

void end_stage(const report& facts = {}) {
    const auto print_phases = [&](const char* key, auto value_of) {
        std::cout << ", \"" << key << "\": {";
        for (const phase_report& phase : facts.phases) {
            std::cout << (&phase == facts.phases.data() ? "\"" : ", \"") << phase.name << "\": " << value_of(phase);
        }
        std::cout << '}';
    };
    std::cout << R"({"rounds": )" << facts.rounds;
    print_phases("phases", [](const phase_report& phase) { return phase.seconds; });
    print_phases("serial", [](const phase_report& phase) { return phase.serial_seconds; });
    print_phases("waiting", [](const phase_report& phase) { return phase.waiting_seconds; });
    print_phases("moved", [](const phase_report& phase) { return phase.bytes_read + phase.bytes_written; });
    print_phases("disk", [](const phase_report& phase) { return phase.peak_disk_bytes; });
    std::cout << '}' << std::endl;
    std::cin.ignore(1);
}

/// Fills the cache with sdsl's own constructors.
template <uint8_t t_width>
void prepare(arena& at) {
    sdsl::cache_config config(false, at.cache_dir, "in");
    {
        sdsl::int_vector<t_width> text;
        sdsl::load_vector_from_file(text, at.text, t_width == 8 ? 1 : 4);
        sdsl::contains_no_zero_symbol(text, at.text);
        sdsl::append_zero_symbol(text);
        if constexpr (t_width == 0) sdsl::util::bit_compress(text);
        sdsl::store_to_cache(text, t_width == 8 ? conf::KEY_TEXT : conf::KEY_TEXT_INT, config);
    }
    sdsl::construct_sa<t_width>(config);
    sdsl::construct_bwt<t_width>(config);
    sdsl::int_vector_buffer<> sa(at.cached(conf::KEY_SA));
    sdsl::int_vector<> samples(ceil_div(sa.size(), 32), 0, static_cast<uint8_t>(bit_width(sa.size())));
    for (u64 rank = 0; rank < sa.size(); ++rank) {
        if (const u64 position = sa[rank]; position % 32 == 0) samples[position / 32] = rank;
    }
    sdsl::store_isa_samples_to_cache(samples, 32, config);
}

format::packed_array open(io::job& job, const std::string& path, format::vector_type type) {
    return format::open_int_vector(io::open_input(job, {path}), type);
}

/// Writes the raw text, BWT and 40-bit suffix array that EM-SuccinctIrreducible reads.
void prepare_emsi(arena& at) {
    io::job job(at.settings);
    const auto convert = [&](const char* key, format::vector_type type, const char* name, size_t width_bytes) {
        const format::packed_array array = open(job, at.cached(key), type);
        io::output file(job, {at.cache_dir + name});
        io::writer out(job.memory(), 256 * kib, file);
        format::array_reader(job.memory(), array, 256 * kib).for_each(0, array.size, [&](u64, u64 value) {
            out.write(bytes_of(value).first(width_bytes));
        });
        out.flush();
        file.commit();
    };
    convert(conf::KEY_TEXT, format::vector_type::bytes, "/emsi", 1);
    convert(conf::KEY_BWT, format::vector_type::bytes, "/emsi.bwt", 1);
    convert(conf::KEY_SA, format::vector_type::integers, "/emsi.sa5", 5);
}

void run_plcp(const arena& at, sdsl::cache_config& config) {
    end_stage(at.integers() ? sdsl::construct_plcp_em<0>(config, at.settings)
                            : sdsl::construct_plcp_em<8>(config, at.settings));
}

void run_bwt(arena& at) {
    if (!at.integers()) return end_stage(sdsl::construct_bwt_em(at.with({"text"}), at.settings));
    inputs from;
    from.text = {{at.cached(conf::KEY_TEXT_INT)}};
    from.cached_as = alphabet::integers;
    end_stage(write_bwt(from, {{at.output(conf::KEY_BWT_INT)}, output_file{at.output(conf::KEY_ISA_SAMPLES)}},
                        detail::caller_format, at.settings));
}

report run_verify(arena& at, const std::string& plcp) {
    const alphabet symbols = at.integers() ? alphabet::integers : alphabet::bytes;
    return verify_plcp(inputs_of(detail::cached_bwt_files(symbols, at.with_samples())), {plcp}, at.settings).facts;
}

inputs sampled_inputs(arena& at) {
    return inputs_of(detail::cached_bwt_files(alphabet::bytes, at.with_samples()));
}

/// As pSAscan writes it.
void run_sa(const arena& at, const inputs& from) {
    end_stage(write_sa(from, {{{at.output(conf::KEY_SA)}, 5}, true}, detail::caller_format, at.settings));
}

void run_matches(const arena& at, const inputs& from, const match_request& wanted) {
    end_stage(write_matches(from, wanted, {{at.output("matches")}}, detail::caller_format, at.settings));
}

/// The text as a collection of two strings: a terminator stands for the symbol in its middle.
inputs halves(const arena& at) {
    inputs from{{{at.cached("halves")}}};
    from.shape = string_shape::collection;
    from.cached_as = alphabet::bytes;
    return from;
}

void prepare_halves(arena& at) {
    sdsl::int_vector<8> text;
    sdsl::load_from_file(text, at.cached(conf::KEY_TEXT));
    text[(text.size() - 1) / 2] = 0;
    sdsl::store_to_file(text, at.cached("halves"));
    at.settings.ram_bytes = std::max(at.settings.ram_bytes, text.size());
    write_bwt(halves(at), {{at.cached("halves_bwt")}}, detail::caller_format, at.settings);
}

void run_against_half(arena& at) {
    inputs from = halves(at);
    from.bwt = input_file{at.cached("halves_bwt")};
    run_matches(at, from, {match_partner::reference, 50, {}, string_range{1}});
}

/// An LCP constructor of sdsl, and then the step from its array to the PLCP file.
void run_sdsl_route(arena& at, void (*construct_lcp)(sdsl::cache_config&)) {
    construct_lcp(at.with({"text", "bwt", conf::KEY_SA}));
    end_stage();
    const sdsl::_lcp_support_sada<sdsl::csa_wt<>> plcp(at.config, nullptr);
    sdsl::store_to_file(plcp, at.output(conf::KEY_PLCP));
    end_stage();
}

template <class t_build>
void run_tree(arena& at, t_build build) {
    tree built;
    end_stage(build(built));
    sdsl::store_to_file(built, at.output(conf::KEY_CST));
}

/// Files differ in width, so they are compared by a hash of their values from `first` on.
u64 digest_of(io::job& job, const format::packed_array& array, u64 first) {
    u64 digest = 0;
    format::array_reader(job.memory(), array, 64 * kib).for_each(first, array.size, [&](u64 rank, u64 value) {
        digest += mix((rank - first) << 24 ^ value);
    });
    return digest;
}

void print_lcp_digest(arena& at) {
    io::job job(at.settings);
    std::cout << digest_of(job, open(job, at.output(conf::KEY_LCP), format::vector_type::integers), 0) << '\n';
}

/// That of the output, and that of the array which sdsl has prepared with divsufsort.
void print_sa_digest(arena& at) {
    io::job job(at.settings);
    const io::shared_source file = io::open_input(job, {at.output(conf::KEY_SA)});
    std::cout << digest_of(job, {file, 0, file->size() / 5, 40}, 0) << ' '
              << digest_of(job, open(job, at.cached(conf::KEY_SA), format::vector_type::integers), 1) << '\n';
}

const std::map<std::string, void (*)(arena&)>& actions() {
    static const std::map<std::string, void (*)(arena&)> all{
        {"prepare", [](arena& at) { at.integers() ? prepare<0>(at) : prepare<8>(at); }},
        {"prepare_emsi", prepare_emsi},
        {"lcp_digest", print_lcp_digest},
        {"plcp_em_verify", [](arena& at) { end_stage(run_verify(at, at.cached(conf::KEY_PLCP))); }},
        {"prepare_plcp",
         [](arena& at) {
             sdsl::construct_plcp_em<8>(at.with({"bwt", "text", conf::KEY_ISA_SAMPLES, conf::KEY_PLCP}), at.settings);
         }},
        {"verify", [](arena& at) { run_verify(at, at.output(conf::KEY_PLCP)); }},
        {"plcp_em", [](arena& at) { run_plcp(at, at.with_samples()); }},
        {"plcp_em_bwt_alone", [](arena& at) { run_plcp(at, at.with({"bwt"})); }},
        {"lcp_em", [](arena& at) { end_stage(sdsl::construct_lcp_em<8>(at.with_samples(), at.settings)); }},
        {"bwt_em", run_bwt},
        {"sa_em", [](arena& at) { run_sa(at, sampled_inputs(at)); }},
        {"sa_from_text", [](arena& at) { run_sa(at, {{{at.text}}}); }},
        {"earlier", [](arena& at) { run_matches(at, sampled_inputs(at), {match_partner::earlier}); }},
        {"earlier_50",
         [](arena& at) {
             run_matches(at, sampled_inputs(at), {match_partner::earlier, 50});
         }},
        {"any_50",
         [](arena& at) {
             run_matches(at, sampled_inputs(at), {match_partner::any, 50});
         }},
        {"reference_50", run_against_half},
        {"prepare_halves", prepare_halves},
        {"sa_digest", print_sa_digest},
        {"bwt_qsufsort",
         [](arena& at) {
             sdsl::construct_sa<0>(at.with({"text"}));
             sdsl::construct_bwt<0>(at.config);
             end_stage();
         }},
        {"cst_em",
         [](arena& at) {
             run_tree(at, [&](tree& out) { return sdsl::construct_em(out, "", at.with_samples(), 1, at.settings); });
         }},
        {"cst_em_from_text",
         [](arena& at) {
             run_tree(at, [&](tree& out) { return sdsl::construct_em(out, at.text, at.config, 1, at.settings); });
         }},
        {"cst_sdsl",
         [](arena& at) {
             run_tree(at, [&](tree& out) {
                 sdsl::construct(out, at.text, at.config, 1);
                 return report{};
             });
         }},
        {"bwt_se_sais",
         [](arena& at) {
             sdsl::construct_config::byte_algo_sa = sdsl::SE_SAIS;
             sdsl::construct_sa<8>(at.with({"text"}));
             sdsl::construct_bwt<8>(at.config);
             end_stage();
         }},
        {"kasai", [](arena& at) { run_sdsl_route(at, sdsl::construct_lcp_kasai<8>); }},
        {"PHI",
         [](arena& at) {
             run_sdsl_route(at, at.integers() ? sdsl::construct_lcp_PHI<0> : sdsl::construct_lcp_PHI<8>);
         }},
        {"semi_extern_PHI", [](arena& at) { run_sdsl_route(at, sdsl::construct_lcp_semi_extern_PHI); }},
        {"go", [](arena& at) { run_sdsl_route(at, sdsl::construct_lcp_go); }},
        {"goPHI", [](arena& at) { run_sdsl_route(at, sdsl::construct_lcp_goPHI); }},
        {"bwt_based", [](arena& at) { run_sdsl_route(at, sdsl::construct_lcp_bwt_based); }},
        {"bwt_based2", [](arena& at) { run_sdsl_route(at, sdsl::construct_lcp_bwt_based2); }}};
    return all;
}

void run(const std::vector<std::string>& arguments) {
    if (arguments.at(0) == "generate")
        return generate_text(arguments.at(1), std::stoull(arguments.at(2)), arguments.at(3));
    arena at{arguments.at(1), arguments.at(2), sdsl::cache_config(false, arguments.at(3), "out"), {}};
    at.settings.scratch_dir = at.config.dir;
    at.settings.ram_bytes = std::stoull(arguments.at(4));
    at.settings.threads = static_cast<unsigned>(std::stoul(arguments.at(5)));
    actions().at(arguments.at(0))(at);
}

}  // namespace
}  // namespace plcp_em::bench

int main(int count, char** arguments) {
    try {
        plcp_em::bench::run({arguments + 1, arguments + count});
        return 0;
    } catch (const std::exception& failure) {
        std::cerr << "plcp_em_contender: " << failure.what() << '\n';
        return 1;
    }
}
