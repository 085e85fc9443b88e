// What the fuzz targets share. A reader may throw an `input_error`; anything else, or a wrong result, is a finding.
#pragma once

#include <cstdlib>
#include <vector>

#include "format/packed_array.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::fuzz {

inline void require(bool holds) {
    if (!holds) std::abort();
}

/// Calls `read(job)` in the smallest budget.
template <class t_read>
int run(t_read read) {
    options settings;
    settings.ram_bytes = io::memory_budget::minimum_bytes;
    settings.threads = 1;
    io::job job(settings);
    try {
        read(job);
    } catch (const input_error&) {
        // Refusing bad input is the reader's job.
    }
    require(job.memory().free_bytes() == settings.ram_bytes);
    return 0;
}

inline io::shared_source source_of(const_bytes data) {
    return std::make_shared<io::memory_source>("input", data);
}

inline input_file file_of(const_bytes data) {
    return {"input", std::string_view(reinterpret_cast<const char*>(data.data()), data.size())};
}

/// Reads through a small buffer of odd size, which cuts a view at every kind of offset.
inline std::vector<u64> values_of(io::job& job, const format::packed_array& array) {
    std::vector<u64> values(array.size);
    format::array_reader(job.memory(), array, 61).read(0, values);
    return values;
}

}  // namespace plcp_em::fuzz
