// The one command that needs sdsl, whose templates are slow to compile.
#include <sdsl/construct_em.hpp>

#include "commands.hpp"

namespace plcp_em::cli {

report write_tree(const inputs& from, const output_file& tree, const options& settings) {
    return write_index<sdsl::cst_sct3<sdsl::csa_wt<>, sdsl::lcp_support_sada<>>>(from, tree, settings);
}

}  // namespace plcp_em::cli
