// The psi function of `csa_sada` from two scans of a BWT, with no array or file of n log n bits.
//
// psi[C[c] + k] is the rank of the k-th c in the BWT. An `enc_vector` samples psi, and codes every other entry as its
// difference from the one before. So the first scan measures each symbol's codes, and the second writes them in place.
#pragma once

#include <algorithm>

#include <sdsl/enc_vector.hpp>
#include <sdsl/plcp_em/sources.hpp>

namespace plcp_em::detail {

template <class t_psi, class t_alphabet>
class psi_encoder {
  public:
    psi_encoder(index_job& work, const staged_file& bwt, const t_alphabet& symbols)
        : work_(&work), bwt_(&bwt), symbols_(&symbols), n_(symbols.C[symbols.sigma]), parts_(symbols.sigma) {
        measure();
        encode();
    }

    /// As `t_psi` does.
    void serialize(std::ostream& out) const {
        sdsl::write_member(n_, out);
        codes_.serialize(out);
        samples_.serialize(out);
    }

  private:
    using coder = typename t_psi::coder;
    static constexpr std::uint64_t rate = t_psi::sample_dens;

    /// The entries of one symbol.
    struct part {
        std::uint64_t index, first, previous, bit;
    };

    /// Calls `visit(part, rank)` for each entry.
    template <class t_visit>
    void scan(t_visit visit) {
        for (std::size_t c = 0; c < parts_.size(); ++c) parts_[c].index = symbols_->C[c];
        work_->for_each(*bwt_, alphabet_of<t_alphabet::int_width>(), [&](std::uint64_t rank, std::uint64_t symbol) {
            part& own = parts_[symbols_->char2comp[static_cast<typename t_alphabet::char_type>(symbol)]];
            visit(own, rank);
            own.previous = rank;
            ++own.index;
        });
    }

    /// Leaves each part at its first bit, behind the last entry of the part before.
    void measure() {
        for (part& each : parts_) each.first = n_;
        std::uint64_t largest = 0, bits = 0, previous = 0;
        scan([&](part& own, std::uint64_t rank) {
            if (own.first == n_) own.first = rank;
            if (own.index % rate == 0) {
                largest = rank;
            } else if (own.first != rank) {
                own.bit += coder::encoding_length(rank - own.previous);
            }
        });
        for (std::size_t c = 0; c < parts_.size(); ++c) {
            part& own = parts_[c];
            if (symbols_->C[c] % rate != 0) own.bit += coder::encoding_length(own.first - previous);
            bits += std::exchange(own.bit, bits);
            std::swap(own.previous, previous);
        }
        codes_ = sdsl::int_vector<>(bits, 0, 1);
        samples_ = decltype(samples_)(2 * ((n_ + rate - 1) / rate) + 2, 0, width_for(std::max(largest, bits + 1)));
    }

    void encode() {
        scan([&](part& own, std::uint64_t rank) {
            if (own.index % rate == 0) {
                using sample = typename decltype(samples_)::value_type;
                samples_[own.index / rate * 2] = static_cast<sample>(rank);
                samples_[own.index / rate * 2 + 1] = static_cast<sample>(own.bit);
                return;
            }
            std::uint64_t* word = codes_.data() + own.bit / 64;
            auto offset = static_cast<std::uint8_t>(own.bit % 64);
            coder::encode(rank - own.previous, word, offset);
            own.bit = 64 * static_cast<std::uint64_t>(word - codes_.data()) + offset;
        });
    }

    index_job* work_;
    const staged_file* bwt_;
    const t_alphabet* symbols_;
    std::uint64_t n_;
    std::vector<part> parts_;
    sdsl::int_vector<> codes_;
    typename t_psi::int_vector_type samples_;  // for each, its value and its place among the codes
};

/// Serializes psi as the `enc_vector` `t_psi`.
template <class t_psi, class t_alphabet>
staged_file stage_psi(index_job& work, const staged_file& bwt, const t_alphabet& symbols) {
    work.begin_phase("psi");
    const psi_encoder<t_psi, t_alphabet> psi(work, bwt, symbols);
    return work.write([&](std::ostream& out) { psi.serialize(out); });
}

}  // namespace plcp_em::detail
