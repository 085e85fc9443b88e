// JSON as the summaries print it.
#pragma once

#include <nlohmann/json.hpp>

namespace plcp_em::cli {

using json = nlohmann::ordered_json;

/// On one line. A path is bytes, but JSON is Unicode: what is not UTF-8 becomes U+FFFD.
inline std::string dumped(const json& value) {
    return value.dump(-1, ' ', false, json::error_handler_t::replace);
}

}  // namespace plcp_em::cli
