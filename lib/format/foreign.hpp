// Formats that people bring, and that plcp-em knows by sight but does not read.
#pragma once

#include <optional>
#include <string>

#include "format/spool.hpp"

namespace plcp_em::format {

struct foreign_format {
    std::string name;
    std::string way_out;  ///< What to do instead, with the command.
};

/// Alignments, annotated sequences, graphs, tables of documents and lists of paths. `head` is unpacked.
std::optional<foreign_format> foreign_text_format(std::string_view head, const origin& from);

/// The indexes of ropebwt (FMR), bwa and bwa-mem2.
std::optional<foreign_format> foreign_index_format(const seekable_file& file);

/// The same, or msbwt's, whose NumPy arrays are foreign only as a BWT.
std::optional<foreign_format> foreign_bwt_format(const seekable_file& file);

}  // namespace plcp_em::format
