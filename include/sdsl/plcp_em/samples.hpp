// The SA and ISA samples of a CSA, gathered from the (rank, position) pairs of an LF walk.
#pragma once

#include <sdsl/plcp_em/sources.hpp>
#include <sdsl/plcp_em/unchecked.hpp>
#include <sdsl/suffix_arrays.hpp>

namespace plcp_em::detail {

// There is one `sampler` for each of sdsl's sampling classes that needs only some pairs. It says which in `ask`,
// is made once n is known, is shown at least those pairs in rank order, and serializes as that class does.
template <class t_sampling>
struct sampler {
    static constexpr bool exists = false;
};

/// SA[0], SA[rate], SA[2 rate], ...
template <class t_csa, std::uint8_t t_width>
struct sampler<sdsl::_sa_order_sampling<t_csa, t_width>> {
    static constexpr bool exists = true;
    static constexpr std::uint64_t rate = t_csa::sa_sample_dens;

    static void ask(index_request& request) { request.rank_rate = rate; }
    explicit sampler(std::uint64_t n) : positions((n - 1) / rate + 1, 0, width_for(n)) {}
    void add(std::uint64_t rank, std::uint64_t position) {
        if (rank % rate == 0) positions[rank / rate] = static_cast<typename decltype(positions)::value_type>(position);
    }
    void serialize(std::ostream& out) const { positions.serialize(out); }

    sdsl::int_vector<t_width> positions;
};

/// The SA values that are multiples of the rate, divided by it, and a mark at each one's rank.
template <class t_csa, class t_bits, class t_rank, std::uint8_t t_width>
struct sampler<sdsl::_text_order_sampling<t_csa, t_bits, t_rank, t_width>> {
    static constexpr bool exists = true;
    static constexpr std::uint64_t rate = t_csa::sa_sample_dens;

    static void ask(index_request& request) { request.position_rates.push_back(rate); }
    explicit sampler(std::uint64_t n) : quotients((n - 1) / rate + 1, 0, width_for(n / rate)), marks(n, 0) {}
    void add(std::uint64_t rank, std::uint64_t position) {
        if (position % rate != 0) return;
        quotients[count++] = static_cast<typename decltype(quotients)::value_type>(position / rate);
        marks[rank] = true;
    }
    void serialize(std::ostream& out) const {
        const t_bits stored_marks(marks);
        quotients.serialize(out);
        stored_marks.serialize(out);
        t_rank(&stored_marks).serialize(out);
    }

    sdsl::int_vector<t_width> quotients;
    sdsl::bit_vector marks;
    std::uint64_t count = 0;
};

/// ISA[0], ISA[rate], ISA[2 rate], ...
template <class t_csa, std::uint8_t t_width>
struct sampler<sdsl::_isa_sampling<t_csa, t_width>> {
    static constexpr bool exists = true;
    static constexpr std::uint64_t rate = t_csa::isa_sample_dens;

    static void ask(index_request& request) { request.position_rates.push_back(rate); }
    explicit sampler(std::uint64_t n) : ranks((n - 1) / rate + 1, 0, width_for(n)) {}
    void add(std::uint64_t rank, std::uint64_t position) {
        if (position % rate == 0) ranks[position / rate] = static_cast<typename decltype(ranks)::value_type>(rank);
    }
    staged_file stage_behind(index_job& work, const staged_file& /*sa_samples*/) const { return stage(work, ranks); }

    sdsl::int_vector<t_width> ranks;
};

/// The inverse of text-order SA samples, which sdsl derives from those alone.
template <class t_csa, class t_inverse, class t_select>
struct sampler<sdsl::_text_order_isa_sampling_support<t_csa, t_inverse, t_select>> {
    static constexpr bool exists = true;

    static void ask(index_request& /*request*/) {}
    explicit sampler(std::uint64_t /*n*/) {}
    void add(std::uint64_t /*rank*/, std::uint64_t /*position*/) {}
    staged_file stage_behind(index_job& work, const staged_file& sa_samples) const {
        typename t_csa::sa_sample_type loaded;
        work.read({sa_samples}, [&](std::istream& in) { loaded.load(in); });
        return stage(work, typename t_csa::isa_sample_type(sdsl::cache_config(false, ".", "0"), &loaded));
    }
};

/// Both kinds of samples of `t_csa`, where each has a `sampler`.
template <class t_csa>
class walked_samples {
    using sa_sampler = sampler<typename t_csa::sa_sample_type>;
    using isa_sampler = sampler<typename t_csa::isa_sample_type>;

  public:
    static void ask(index_request& request) {
        sa_sampler::ask(request);
        isa_sampler::ask(request);
    }
    explicit walked_samples(std::uint64_t n) : sa_(n), isa_(n) {}
    void add(std::uint64_t rank, std::uint64_t position) {
        sa_.add(rank, position);
        isa_.add(rank, position);
    }
    /// The serialized SA samples and ISA samples.
    staged_parts stage_all(index_job& work, index_sources& /*sources*/) {
        const staged_file sa_samples = stage(work, sa_);
        // Named first, since g++ 11 leaks the front of a list if a later element throws.
        const staged_file isa_samples = isa_.stage_behind(work, sa_samples);
        return {sa_samples, isa_samples};
    }

  private:
    sa_sampler sa_;
    isa_sampler isa_;
};

/// The whole suffix array, for the classes whose constructors look at all of it.
class whole_suffix_array {
  public:
    static void ask(index_request& request) { request.rank_rate = 1; }
    explicit whole_suffix_array(std::uint64_t n) : positions_(n, 0, width_for(n)) {}
    void add(std::uint64_t rank, std::uint64_t position) { positions_[rank] = position; }

  protected:
    const sdsl::int_vector<>& positions() const { return positions_; }
    /// Moves the array from RAM to a file, and makes sure of room for an ISA beside it.
    staged_file unload(index_job& work) {
        work.require_disk(2 * sdsl::size_in_bytes(positions_));
        staged_file file = stage(work, positions_);
        sdsl::util::clear(positions_);
        return file;
    }

  private:
    sdsl::int_vector<> positions_;
};

/// Fuzzy sampling, BWT sampling and the user's own, which sdsl builds from a suffix array file.
template <class t_csa>
class samples_by_sdsl : public whole_suffix_array {
  public:
    using whole_suffix_array::whole_suffix_array;

    staged_parts stage_all(index_job& work, index_sources& sources) {
        const staged_file sa = unload(work);
        const staged_file bwt = work.private_bwt();
        std::map<std::string, staged_file> files{{sdsl::conf::KEY_SA, sa}, {bwt_key(work.symbols()), bwt}};
        if (const auto chosen = find_cached(sdsl::conf::KEY_SAMPLE_CHAR, sources.config())) {
            files[sdsl::conf::KEY_SAMPLE_CHAR] = work.copy_vector(*chosen);
        }
        if constexpr (t_csa::sa_sample_type::text_order) files[sdsl::conf::KEY_ISA] = stage_inverse(work, sa);
        sdsl::cache_config config = private_cache(work, files);
        const constructor_watch watch(work, "SA samples");
        typename t_csa::sa_sample_type sa_samples(config);
        if constexpr (t_csa::sa_sample_type::text_order) {  // fuzzy sampling goes through files
            watch.check(sa, alphabet::integers, [&](std::uint64_t rank, std::uint64_t position) {
                return !sa_samples.is_sampled(rank) || sa_samples[rank] == position;
            });
        }
        return {stage(work, sa_samples, typename t_csa::isa_sample_type(config, &sa_samples))};
    }

  private:
    /// sdsl would make it too, but the search for a file that is not there would have every sample checked.
    static staged_file stage_inverse(index_job& work, const staged_file& sa) {
        sdsl::int_vector<> ranks(work.n(), 0, width_for(work.n()));
        work.for_each(sa, alphabet::integers,
                      [&](std::uint64_t rank, std::uint64_t position) { ranks[position] = rank; });
        return stage(work, ranks);
    }
};

template <class t_csa>
using samples_for = std::conditional_t<sampler<typename t_csa::sa_sample_type>::exists &&
                                           sampler<typename t_csa::isa_sample_type>::exists,
                                       walked_samples<t_csa>, samples_by_sdsl<t_csa>>;

}  // namespace plcp_em::detail
