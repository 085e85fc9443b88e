#include "index_type.hpp"

std::vector<sdsl_test::index_type> sdsl_test::byte_trees() {
    std::vector<index_type> types;
    add_trees_over<sdsl::csa_wt<>>(types, "csa_wt");
    add_trees_over<sdsl::csa_sada<>>(types, "csa_sada");
    return types;
}
