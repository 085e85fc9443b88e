#include "format/plcp_writer.hpp"

namespace plcp_em::format {
namespace {

constexpr size_t staging_buffer_bytes = 16 * kib;

size_t output_buffer_bytes(const io::memory_budget& budget, u64 entries) {
    return floor_pow2(std::min({budget.free_bytes() / 8, entries + kib, 256 * kib}));
}

}  // namespace

plcp_writer::staged_part::staged_part(io::scratch_space& space)
    : file(space), bytes(space.memory(), staging_buffer_bytes, file), bits(bytes) {}

void plcp_writer::staged_part::copy_to(io::writer& out, io::reader& in) {
    bits.finish();
    bytes.flush();
    in.consume(std::move(file));
    io::copy(in, out);
}

plcp_writer::plcp_writer(io::scratch_space& space, io::sink& out, sdsl_format format, u64 entries)
    : budget_(&space.memory()),
      format_(format),
      out_(*budget_, output_buffer_bytes(*budget_, entries), out),
      select_(*budget_, 2 * entries - 1, [this](const superblock& next) { stage(next); }),
      firsts_(space),
      short_flags_(space),
      superblocks_(space) {
    write_vector_header(out_, format, vector_type::bits, 2 * entries - 1, 1);
}

void plcp_writer::stage(const superblock& next) {
    firsts_.bits.put(next.first_position, select_.position_width());
    short_flags_.bits.put(next.is_short ? 1 : 0, 1);
    all_short_ = all_short_ && next.is_short;
    write_vector_header(superblocks_.bytes, format_, vector_type::integers, next.entries.size(), next.width);
    for (const u64 entry : next.entries) superblocks_.bits.put(entry, next.width);  // always whole words
}

void plcp_writer::finish(const std::optional<rotation>& circular) {
    select_.finish();
    const u64 count = ceil_div(select_.ones(), select_builder::superblock_ones);
    io::reader in(*budget_, staging_buffer_bytes);
    out_.put(select_.ones());
    write_vector_header(out_, format_, vector_type::integers, count, select_.position_width());
    firsts_.copy_to(out_, in);
    write_vector_header(out_, format_, vector_type::bits, all_short_ ? 0 : count, 1);
    if (!all_short_) short_flags_.copy_to(out_, in);
    superblocks_.copy_to(out_, in);
    if (circular) {
        circular_trailer trailer;
        trailer.string = *circular;
        out_.put(trailer);
    }
    out_.flush();
}

}  // namespace plcp_em::format
