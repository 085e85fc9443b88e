// From a state to its record and data files, and back.
#pragma once

#include "io/checkpoint/archive.hpp"
#include "io/checkpoint/data_files.hpp"

namespace plcp_em::io {

/// The digest of what `describe` requires.
u64 requirements_of(const describer& describe);

/// Writes and syncs the data files that are new.
saved_record write_record(data_files& files, const describer& describe);

/// Returns false, and changes nothing, if a data file is missing or damaged.
bool read_record(data_files& files, const saved_record& record, const describer& describe);

}  // namespace plcp_em::io
