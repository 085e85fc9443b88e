// The small file that says what a checkpoint holds. A save takes effect when its manifest is renamed into place.
//
//   "plcp-em checkpoint VERSION\n" | words | the checksum of all that
//
// Every version keeps that frame, so that a manifest of another version is told from a damaged one.
#pragma once

#include <map>

#include "io/checkpoint/folder.hpp"
#include "io/checkpoint/save_rule.hpp"

namespace plcp_em::io {

/// The first `size` bytes of a data file.
struct data_entry {
    u64 number = 0, size = 0, checksum = 0;
    u64 grows = 0;  ///< 1 if a job that loads it will append to it.
};

/// What an `archive` has made of one state.
struct saved_record {
    u64 requirements = 0;  ///< Their digest.
    std::vector<u64> words;
    std::vector<data_entry> files;
    /// The phase that was running, and how much of it was done.
    std::string phase;
    u64 phase_done = 0;
    static constexpr double whole_phase = 1e6;
};

/// Digests of what a job was given.
struct job_identity {
    u64 inputs = 0, product = 0;
};

struct manifest {
    job_identity identity;
    save_speed speed;
    std::map<std::string, saved_record> records;
};

/// An empty one if there is none, or, with a warning, if it is damaged.
/// Throws an `input_error` if it is of another version.
manifest read_manifest(job& owner, const checkpoint_folder& folder);
/// It is on the disk when this returns. With no records, no manifest is left.
void write_manifest(const checkpoint_folder& folder, manifest& next);
/// Removes a manifest that a killed job has not finished, and returns whether there was one.
bool remove_unfinished_manifest(const checkpoint_folder& folder);

}  // namespace plcp_em::io
