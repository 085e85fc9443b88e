// The kernels that gain from `pext`, `pdep` and the shifts of BMI2.
// Only functions marked FAST_CPU use these instructions, so the library needs no -march flag.
#include "lf/kernels/cpu.hpp"
#include "lf/kernels/kernel_loops.hpp"

#ifdef __x86_64__
#include <immintrin.h>

#define FAST_CPU __attribute__((target("avx2,bmi,bmi2,popcnt")))

namespace plcp_em::lf {
namespace {

struct bmi2_cpu {
    FAST_CPU static u64 popcount(u64 word) { return static_cast<u64>(_mm_popcnt_u64(word)); }
    FAST_CPU static u64 select(u64 word, u64 skipped) { return _tzcnt_u64(_pdep_u64(u64{1} << skipped, word)); }
};

using four_words = u64 __attribute__((vector_size(32)));

/// Both planes of both sides in one register: the left side's open words below, the right side's above.
/// The sides together gain 64 bits a step. So their open words hold 64 bits together, and just one of them fills
/// up.
class plane_splitter {
  public:
    FAST_CPU plane_splitter(mark_word* left, mark_word* right) : left_(left), right_(right - 1) {}

    FAST_CPU void split(mark_word word, u64 node_bits) {
        const u64 left_side = ~node_bits;
        const four_words bits{_pext_u64(word.marks, left_side), _pext_u64(word.followed, left_side),
                              _pext_u64(word.marks, node_bits), _pext_u64(word.followed, node_bits)};
        const four_words filled = shifts.entries[left_bits_];
        open_ |= four_words(_mm256_sllv_epi64(__m256i(bits), __m256i(filled)));
        finish();
        left_bits_ += bmi2_cpu::popcount(left_side);
        const u64 left_is_full = left_bits_ / 64;
        left_bits_ %= 64;
        left_ += left_is_full;
        right_ += 1 - left_is_full;
        open_ = (open_ & kept[left_is_full]) | four_words(_mm256_srlv_epi64(__m256i(bits), __m256i(64 - filled)));
    }
    FAST_CPU void finish() const {
        _mm256_storeu2_m128i(reinterpret_cast<__m128i*>(right_), reinterpret_cast<__m128i*>(left_), __m256i(open_));
    }

  private:
    struct shift_table {
        four_words entries[64];
        constexpr shift_table() : entries() {
            for (u64 bits = 0; bits < 64; ++bits) entries[bits] = four_words{bits, bits, 64 - bits, 64 - bits};
        }
    };
    static const shift_table shifts;
    static constexpr four_words kept[2] = {{~u64{0}, ~u64{0}, 0, 0}, {0, 0, ~u64{0}, ~u64{0}}};

    mark_word *left_, *right_;
    u64 left_bits_ = 0;
    four_words open_{};
};
constexpr plane_splitter::shift_table plane_splitter::shifts;

FAST_CPU loose_marks split_marks(const u64* node_bits, size_t ranks, const mark_word* in, mark_word* left,
                                 mark_word* right) {
    return loops::split_marks<plane_splitter>(node_bits, ranks, in, left, right);
}

FAST_CPU size_t select_every(span<const u64> words, u64 stride, u64& skipped, u32* found) {
    return loops::select_every<bmi2_cpu>(words, stride, skipped, found);
}

kernels make_table() {
    kernels table = *avx2_kernels();
    table.name = "bmi2";
    table.split_marks = split_marks;
    table.select_every = select_every;
    return table;
}

}  // namespace

const kernels* bmi2_kernels() {
    if (!this_cpu().bmi2) return nullptr;
    static const kernels table = make_table();
    return &table;
}

}  // namespace plcp_em::lf

#else

const plcp_em::lf::kernels* plcp_em::lf::bmi2_kernels() {
    return nullptr;
}

#endif
