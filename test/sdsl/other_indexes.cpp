// One type for each further route through construct_em.
#include "index_type.hpp"

std::vector<sdsl_test::index_type> sdsl_test::other_indexes() {
    using namespace sdsl;
#if SDSL_GENERATION == 2
    using fibonacci = coder::fibonacci;
#else
    using fibonacci = coder::fibonacci<>;
#endif
    return {
        type_named<csa_wt<wt_huff<>, 3, 5, sa_order_sa_sampling<32>, isa_sampling<64>>>("fixed_widths"),
        type_named<csa_wt<wt_huff<>, 5, 7, text_order_sa_sampling<>>>("text_order"),
        type_named<csa_sada<enc_vector<>, 6, 6, text_order_sa_sampling<bit_vector>, text_order_isa_sampling_support<>>>(
            "text_order_inverse"),
        type_named<csa_wt<wt_huff<>, 8, 8, fuzzy_sa_sampling<>, fuzzy_isa_sampling_support<>>>("fuzzy"),
        type_named<csa_wt<wt_huff<>, 4, 4, sa_bwt_sampling<>>>("bwt_sampling"),
        type_named<csa_wt<wt_rlmn<>>>("run_lengths"),
        type_named<
            csa_wt<wt_hutu<rrr_vector<>>, 32, 64, sa_order_sa_sampling<>, isa_sampling<>, succinct_byte_alphabet<>>>(
            "other_code"),
        type_named<csa_wt_int<wt_gmr_rs<>>>("slow_access"),
        type_named<csa_sada<enc_vector<fibonacci, 3, 32>>>("other_coder"),
        type_named<csa_bitcompressed<>>("csa_bitcompressed"),
        type_named<cst_sct3<csa_wt<>, lcp_support_sada<rrr_vector<>>>>("plcp_in_rrr_vector"),
        type_named<cst_fully<>>("cst_fully"),
    };
}
