#include "format/sdsl/select_writer.hpp"

namespace plcp_em::format {
namespace {

constexpr size_t staging_buffer_bytes = 16 * kib;

}  // namespace

select_writer::staged_part::staged_part(io::scratch_space& space)
    : file(space), bytes(space.memory(), staging_buffer_bytes, file), bits(bytes) {}

void select_writer::staged_part::copy_to(io::writer& out, io::reader& in) {
    bits.finish();
    bytes.flush();
    in.consume(std::move(file));
    io::copy(in, out);
}

select_writer::select_writer(io::scratch_space& space, sdsl_format format, u64 bits)
    : budget_(&space.memory()),
      format_(format),
      builder_(*budget_, bits, [this](const superblock& next) { stage(next); }),
      firsts_(space),
      short_flags_(space),
      superblocks_(space) {}

void select_writer::stage(const superblock& next) {
    firsts_.bits.put(next.first_position, builder_.position_width());
    short_flags_.bits.put(next.is_short ? 1 : 0, 1);
    all_short_ = all_short_ && next.is_short;
    write_vector_header(superblocks_.bytes, format_, vector_type::integers, next.entries.size(), next.width);
    for (const u64 entry : next.entries) superblocks_.bits.put(entry, next.width);  // always whole words
}

void select_writer::finish(io::writer& out) {
    builder_.finish();
    out.put(builder_.ones());
    const u64 count = ceil_div(builder_.ones(), select_builder::superblock_ones);
    if (count == 0) return;
    io::reader in(*budget_, staging_buffer_bytes);
    write_vector_header(out, format_, vector_type::integers, count, builder_.position_width());
    firsts_.copy_to(out, in);
    write_vector_header(out, format_, vector_type::bits, all_short_ ? 0 : count, 1);
    if (!all_short_) short_flags_.copy_to(out, in);
    superblocks_.copy_to(out, in);
}

}  // namespace plcp_em::format
