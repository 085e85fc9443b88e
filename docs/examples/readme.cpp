#include <sdsl/construct_bwt_em.hpp>
#include <sdsl/construct_plcp_em.hpp>
#include <sdsl/plcp_vector.hpp>

int main() {
    sdsl::cache_config config;
    sdsl::store_to_cache(sdsl::int_vector<8>{'b', 'a', 'n', 'a', 'n', 'a', '\0'}, sdsl::conf::KEY_TEXT, config);
    sdsl::construct_bwt_em(config);  // or use the BWT that your cache holds
    sdsl::construct_plcp_em(config);

    sdsl::plcp_vector plcp;
    sdsl::load_from_cache(plcp, sdsl::conf::KEY_PLCP, config);
    for (uint64_t i = 0; i < plcp.size(); ++i) std::cout << plcp[i] << ' ';  // 0 3 2 1 0 0 0
    sdsl::util::delete_all_files(config.file_map);
}
