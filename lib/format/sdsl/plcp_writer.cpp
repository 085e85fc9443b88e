#include "format/sdsl/plcp_writer.hpp"

namespace plcp_em::format {

plcp_writer::plcp_writer(io::scratch_space& space, io::sink& out, sdsl_format format, u64 entries)
    : out_(space.memory(), floor_pow2(std::min({space.memory().free_bytes() / 8, entries + kib, 256 * kib})), out),
      select_(space, format, 2 * entries - 1) {
    write_vector_header(out_, format, vector_type::bits, 2 * entries - 1, 1);
}

void plcp_writer::finish(const std::optional<rotation>& circular) {
    select_.finish(out_);
    if (circular) {
        plcp_trailer trailer;
        trailer.string = *circular;
        out_.put(trailer);
    }
    out_.flush();
}

}  // namespace plcp_em::format
