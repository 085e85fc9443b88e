// The marks and the added marks after each step, against the LCP array.
#include "lf/mark_planes.hpp"

#include "support/small_workspace.hpp"

namespace plcp_em::test {
namespace {

TEST(mark_planes, after_k_steps_hold_the_ranks_with_an_lcp_below_k) {
    std::mt19937_64 random(1);
    const oracle string(terminated(random_word(random, 3000, 6)));
    const size_t n = string.sa.size();
    for (const unsigned digit_bits : {8U, 1U}) {
        small_workspace small(string.bwt, digit_bits);
        lf::mark_planes planes(*small.work.levels);
        for (u64 k = 0; k < 8; ++k) {
            values marks(n), added(n);
            planes.step({{}, [&](const lf::block& at, lf::mark_planes::planes in) {
                             add_plane(at, in.marks, marks);
                             add_plane(at, in.added, added);
                         }});
            for (size_t rank = 0; rank < n; ++rank) {
                const u64 position = string.sa[rank];
                ASSERT_EQ(marks[rank] == 1, string.plcp[position] < k) << "step " << k << ", rank " << rank;
                // A mark is followed if the position behind it had one a step earlier.
                const bool is_followed = string.plcp[(position + 1) % n] + 1 < k;
                ASSERT_EQ(added[rank] == 1, marks[rank] == 1 && !is_followed) << "step " << k << ", rank " << rank;
            }
        }
    }
}

}  // namespace
}  // namespace plcp_em::test
