// From a state to its record and data files, and back.
#pragma once

#include <set>

#include "io/checkpoint/archive.hpp"
#include "io/checkpoint/data_files.hpp"

namespace plcp_em::io {

struct state_size {
    u64 requirements = 0;      ///< Their digest.
    u64 new_bytes = 0;         ///< That a save would write,
    std::set<u64> data_files;  ///< and the files that it would only name again.
};

/// Changes nothing.
state_size measure(const data_files& files, const describer& describe);

/// Writes and syncs the data files that are new.
saved_record write_record(data_files& files, const describer& describe);

/// Returns false, and changes nothing, if a data file is missing or damaged.
bool read_record(data_files& files, const saved_record& record, const describer& describe);

}  // namespace plcp_em::io
