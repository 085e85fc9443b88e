// What the fuzz targets share. A reader may refuse its input; anything else, or a wrong result, is a finding.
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

/// Calls `read(job)` in a budget that holds the usual windows.
template <class t_read>
int run(t_read read) {
    options settings;
    settings.ram_bytes = 10 * mib;
    settings.threads = 1;
    io::job job(settings);
    try {
        read(job);
    } catch (const input_error&) {
        // Refusing bad input is the reader's job.
    } catch (const budget_error&) {
        // So is refusing a window that does not fit.
    }
    require(job.memory().free_bytes() == settings.ram_bytes);
    return 0;
}

inline io::shared_source source_of(const_bytes data) {
    return std::make_shared<io::memory_source>("input", data);
}

inline inputs text_of(const_bytes data, const text_options& form) {
    inputs how{{{"input", as_chars(data)}}};
    how.text_form = form;
    return how;
}

/// Reads through a small buffer of odd size, which cuts a view at every kind of offset.
inline std::vector<u64> values_of(io::job& job, const format::packed_array& array) {
    std::vector<u64> values(array.size);
    format::array_reader(job.memory(), array, 61).read(0, values);
    return values;
}

}  // namespace plcp_em::fuzz
