// The psi function of `csa_sada` from a BWT, with no array or file of n log n bits.
#pragma once

#include <algorithm>
#include <array>

#include <sdsl/enc_vector.hpp>
#include <sdsl/plcp_em/sources.hpp>

namespace plcp_em::detail {

/// Psi as a container that is read from front to back. It holds one window, which a scan of the BWT fills:
/// psi[C[c] + k] is the rank of the k-th c in the BWT.
template <class t_alphabet>
class windowed_psi {
  public:
    using value_type = std::uint64_t;
    using size_type = std::uint64_t;
    using difference_type = std::ptrdiff_t;
    using const_iterator = sdsl::random_access_const_iterator<windowed_psi>;

    windowed_psi(index_job& work, staged_file bwt, const t_alphabet& symbols)
        : work_(&work), bwt_(std::move(bwt)), symbols_(&symbols), size_(symbols.C[symbols.sigma]), first_(size_) {
        const std::uint8_t width = width_for(size_);
        window_size_ = std::min(size_, size_ * window_bits_per_symbol / width + 1);
        window_ = sdsl::int_vector<>(window_size_, 0, width);
    }

    size_type size() const { return size_; }
    bool empty() const { return size_ == 0; }
    const_iterator begin() const { return {this, 0}; }
    const_iterator end() const { return {this, size_}; }
    value_type operator[](size_type i) const {
        if (i - first_ >= window_size_) fill(i);
        return window_[i - first_];
    }

  private:
    /// About the size of the encoded psi. A pass over psi then takes log n / 4 scans.
    static constexpr std::uint64_t window_bits_per_symbol = 4;

    void fill(size_type first) const {
        using char_type = typename t_alphabet::char_type;
        first_ = first;
        std::vector<size_type> next(symbols_->sigma);
        for (size_type c = 0; c < next.size(); ++c) next[c] = symbols_->C[c];
        // Whether a rank falls into the window is a matter of chance, so those that do are gathered without a branch.
        std::array<std::pair<size_type, size_type>, 256> found;
        std::size_t count = 0;
        const auto store = [&] {
            for (std::size_t i = 0; i < count; ++i) window_[found[i].first] = found[i].second;
            count = 0;
        };
        work_->for_each(bwt_, alphabet_of<t_alphabet::int_width>(), [&](size_type rank, std::uint64_t symbol) {
            const size_type place = next[symbols_->char2comp[static_cast<char_type>(symbol)]]++ - first;
            found[count] = {place, rank};
            count += place < window_size_ ? 1 : 0;
            if (count == found.size()) store();
        });
        store();
    }

    index_job* work_;
    staged_file bwt_;
    const t_alphabet* symbols_;
    size_type size_, window_size_;  // `int_vector::size` divides
    mutable size_type first_;
    mutable sdsl::int_vector<> window_;
};

/// Serializes psi as the `enc_vector` `t_psi`.
template <class t_psi, class t_alphabet>
staged_file stage_psi(index_job& work, const staged_file& bwt, const t_alphabet& symbols) {
    work.begin_phase("psi");
    const staged_file encoded = stage(work, t_psi(windowed_psi<t_alphabet>(work, bwt, symbols)));

    // From a container, sdsl ends the samples in a pointer that no query reads. From a file, as in `csa_sada`, it
    // leaves a 0 there. Clearing it gives the bytes of `sdsl::construct`.
    std::uint64_t size = 0;
    sdsl::int_vector<> codes;
    typename t_psi::int_vector_type samples;
    work.read({encoded}, [&](std::istream& in) {
        sdsl::read_member(size, in);
        codes.load(in);
        samples.load(in);
    });
    samples[samples.size() - 1] = 0;
    return work.write([&](std::ostream& out) {
        sdsl::write_member(size, out);
        codes.serialize(out);
        samples.serialize(out);
    });
}

}  // namespace plcp_em::detail
