// The suffix, LCP and document arrays: each is one column of the rows, in a file.
#include <list>

#include "api/steps.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/checkpoint/saved_output.hpp"
#include "io/job.hpp"
#include "plcp/construct.hpp"
#include "walk/to_rank/rank_order.hpp"

namespace plcp_em::api {
namespace {

/// An array that is shorter than its column leaves out the first rows.
class column_file {
  public:
    column_file(walk::workspace& work, walk::column walk::row_block::*column, io::sink& to,
                const format::array_shape& shape)
        : column_(column),
          first_rank_(work.n() - shape.size),
          saved_(work.job, to),
          out_(work.memory(), work.shape().stream_bytes, saved_, shape) {}

    unsigned width() const { return out_.width(); }
    void pack(const walk::row_block& rows) const { format::pack_in_place(cells_of(rows), width()); }
    void write(const walk::row_block& rows) { out_.put_packed(cells_of(rows)); }
    void describe(io::archive& saved) {
        out_.describe(saved);
        saved_.describe(saved);
    }
    void finish() {
        out_.finish();
        saved_.finish();
    }

  private:
    span<u64> cells_of(const walk::row_block& rows) const {
        return (rows.*column_)
            .cells.subspan(std::clamp(first_rank_, rows.at.first_rank, rows.at.end_rank()) - rows.at.first_rank);
    }

    walk::column walk::row_block::*column_;
    u64 first_rank_;
    io::saved_output saved_;
    format::array_writer out_;
};

void write_columns(walk::workspace& work, walk::row_scan scan, walk::row_columns wanted, std::list<column_file> files) {
    walk::row_receiver receiver;
    receiver.prepare = [&](const walk::row_block& rows) {
        for (const column_file& each : files) each.pack(rows);
    };
    receiver.deliver = [&](const walk::row_block& rows) {
        for (column_file& each : files) each.write(rows);
    };
    receiver.describe = [&](io::archive& saved) {
        for (column_file& each : files) each.describe(saved);
    };
    unsigned row_bits = 0;
    for (const column_file& each : files) row_bits += each.width();
    scan.room = walk::room_beside_array(row_bits);
    walk::scan_rows(work, scan, std::move(wanted), receiver);
    for (column_file& each : files) each.finish();
}

/// If the values overflow, the job saves, so that a wider array goes on from here.
format::array_shape shape_of(const walk::workspace& work, const array_sink& out, u64 largest, const std::string& what,
                             const std::string& option) {
    try {
        return out.shape_for(work.n(), largest, work.from.bwt.name() + ": its " + what, option);
    } catch (const input_error&) {
        if (work.job.saves() != nullptr) work.job.saves()->save();
        throw;
    }
}

}  // namespace

format::array_shape sa_shape(const format::packed_array& string, const array_sinks& out) {
    const u64 n = string.size;
    format::array_shape shape =
        out.sa.shape_for(n, n - 1, string.name() + ": its last position",
                         out.lcp.to != nullptr ? "lcp_outputs::sa.raw_bytes" : "array_output::raw_bytes");
    if (shape.form == format::array_form::int_vector)
        shape.width = n == 1 && shape.format == sdsl_format::v2 ? 64 : bit_width(n);  // as sdsl's
    return shape;
}

void write_arrays(walk::workspace& work, const array_sinks& out) {
    std::optional<format::array_shape> da;
    if (out.da.to != nullptr)
        da = shape_of(work, out.da, work.terminator_ranks() - 1, "last string's number", "lcp_outputs::da.raw_bytes");

    walk::row_columns wanted;
    std::list<column_file> files;
    if (out.lcp.to != nullptr) {
        wanted.values = plcp::find_plcp_bits(work);
        files.emplace_back(
            work, &walk::row_block::values, *out.lcp.to,
            shape_of(work, out.lcp, work.job.summary().max_lcp, "largest LCP value", "array_output::raw_bytes"));
    }
    if (out.sa.to != nullptr) {
        format::array_shape shape = sa_shape(work.root_bwt, out);
        if (out.drop_terminator) shape.size -= std::max<u64>(work.terminator_ranks(), 1);
        wanted.positions.emplace();
        files.emplace_back(work, &walk::row_block::positions, *out.sa.to, shape);
    }
    write_columns(work, {"arrays", {}, da ? walk::further_walks::some : walk::further_walks::none}, std::move(wanted),
                  std::move(files));
    if (!da) return;

    walk::row_columns strings;
    strings.strings = work.samples->ends->string_numbers(work.space);
    std::list<column_file> da_file;
    da_file.emplace_back(work, &walk::row_block::strings, *out.da.to, *da);
    write_columns(work, {"document array"}, std::move(strings), std::move(da_file));
}

}  // namespace plcp_em::api
