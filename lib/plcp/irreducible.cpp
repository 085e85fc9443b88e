#include "plcp/irreducible.hpp"

#include "io/job.hpp"

namespace plcp_em::plcp {
namespace {

constexpr u64 sampled_groups = 1024, max_probe_words = 16;

/// Sets bit i where symbols[i] differs from the symbol before. Reads whole words of 64 symbols.
void compare_bytes(u64 before, const u8* symbols, span<u64> out) {
    for (u64& word : out) {
        u64 bits = 0;
#pragma GCC unroll 8
        for (unsigned at = 0; at < 64; at += 8, symbols += 8) {
            const u64 eight = load_word(symbols);
            bits |= nonzero_bytes(eight ^ (eight << 8 | std::exchange(before, eight >> 56))) << at;
        }
        word = bits;
    }
}

void add_zeros(const u8* symbols, span<u64> out) {
    for (u64& word : out) {
        for (unsigned at = 0; at < 64; at += 8, symbols += 8) word |= (nonzero_bytes(load_word(symbols)) ^ 255) << at;
    }
}

}  // namespace

irreducible_finder::irreducible_finder(const walk::workspace& work, size_t max_ranks)
    : has_bytes_(work.root_bwt.width == 8),
      zeros_differ_(work.terminator_ranks() > 0),
      bwt_(work.job, work.root_bwt, max_ranks + 1) {}

void irreducible_finder::find(u64 first_rank, u64 end_rank, span<u64> out) {
    const u64 first_read = std::max<u64>(first_rank, 1) - 1;
    if (has_bytes_) {
        const const_bytes symbols = bwt_.bytes_from(first_read, end_rank);
        compare_bytes(symbols[0], &symbols[first_rank - first_read], out);
        if (zeros_differ_) add_zeros(&symbols[first_rank - first_read], out);
        out[out.size() - 1] &= low_mask((end_rank - first_rank - 1) % 64 + 1);
        return;
    }
    std::fill(out.begin(), out.end(), 0);
    u64 previous = 0;
    bwt_.for_each(first_read, end_rank, [&](u64 rank, u64 symbol) {
        if (rank > first_read)
            out[(rank - first_rank) / 64] |= u64{symbol != previous || (zeros_differ_ && symbol == 0)} << rank % 64;
        previous = symbol;
    });
}

missing_estimator::missing_estimator(walk::workspace& work) : cpu_(work.shape().cpu) {
    const u64 n = work.n(), words = words_for(n);
    probe_words_ = std::clamp<u64>(work.layout.sample_bytes / sizeof(u64) / sampled_groups, 1, max_probe_words);
    group_words_ = std::max(ceil_div(words, sampled_groups), probe_words_);
    const u64 groups = ceil_div(words, group_words_), parts = std::min<u64>(work.shape().workers, groups);
    sample_ = io::buffer<u64>(work.memory(), groups * probe_words_);

    work.job.parallel(static_cast<unsigned>(parts), [&](unsigned part) {
        irreducible_finder finder(work, 64 * probe_words_);
        const auto for_each_probe = [&](auto visit) {
            for (u64 group = groups * part / parts; group < groups * (part + 1) / parts; ++group) {
                const u64 first = 64 * probe_of(group);
                if (first < n) visit(group, first, std::min(first + 64 * probe_words_, n));
            }
        };
        for_each_probe([&](u64, u64 first, u64 end) { finder.announce(first, end); });
        for_each_probe([&](u64 group, u64 first, u64 end) {
            finder.find(first, end, sample_.all().subspan(group * probe_words_, words_for(end - first)));
        });
    });
}

u64 missing_estimator::count(const lf::block& at, span<const u64> marks) const {
    const u64 first_word = at.first_rank / 64, end_word = first_word + marks.size();
    u64 found = 0;
    for (u64 group = first_word / group_words_; group * group_words_ < end_word; ++group) {
        const u64 start = probe_of(group);
        std::array<u64, max_probe_words> missing{};
        for (u64 word = std::max(start, first_word); word < std::min(start + probe_words_, end_word); ++word) {
            missing[word - start] = sample_[group * probe_words_ + word - start] & ~marks[word - first_word];
        }
        found += cpu_->count_ones(missing);
    }
    return found;
}

}  // namespace plcp_em::plcp
