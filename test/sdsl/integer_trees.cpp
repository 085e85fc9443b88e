#include "index_type.hpp"

std::vector<sdsl_test::index_type> sdsl_test::integer_trees() {
    std::vector<index_type> types;
    add_trees_over<sdsl::csa_wt_int<>>(types, "csa_wt_int");
    add_trees_over<sdsl::csa_sada_int<>>(types, "csa_sada_int");
    return types;
}
