#include "plcp/scratch_array.hpp"

#include "io/concatenation.hpp"

namespace plcp_em::plcp {

format::packed_array to_array(io::sorter& records, u64 size, unsigned width, unsigned workers) {
    records.finish();
    io::scratch_space& space = records.space();
    const u64 part_size = round_up(ceil_div(size, workers), 64);  // so that each part is whole words
    std::vector<io::scratch_file> parts(ceil_div(size, part_size));
    const u64 ram_bytes = space.memory().free_bytes() / 2 / parts.size();
    space.owner().parallel(static_cast<unsigned>(parts.size()), [&](unsigned worker) {
        parts[worker] = io::scratch_file(space, worker);
        io::writer out(space.memory(), floor_pow2(std::min({ram_bytes / 8, 8 * size, 64 * kib})), parts[worker]);
        io::bit_writer bits(out);
        const io::key_range keys{worker * part_size, std::min((worker + 1) * part_size, size)};
        io::scatter<u64>(records, keys, ram_bytes, [&](span<const u64> values) {
            for (const u64 value : values) bits.put(value, width);
        });
        bits.finish();
        out.flush();
    });
    return {std::make_shared<io::concatenation>(std::move(parts)), 0, size, width};
}

}  // namespace plcp_em::plcp
