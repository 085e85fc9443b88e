// `read_values`.
#include "format/byte_stream.hpp"
#include "format/sdsl/plcp_file.hpp"
#include "plcp_em/products.hpp"

namespace plcp_em {

void read_values(const input_file& file, value_range range, const value_receiver& receive, const options& settings) {
    io::job job(settings);
    const format::plcp_file plcp = format::open_plcp_file(job, format::open_seekable(job, file));
    const u64 end = range.end.value_or(plcp.size);
    if (std::max(range.first, end) > plcp.size) {
        throw std::out_of_range("reaches past the " + std::to_string(plcp.size) + " values of " + plcp.bits.name());
    }
    const io::buffer<u64> batch(job.memory(), 4 * kib);
    size_t filled = 0;
    format::for_each_plcp(job, plcp, range.first, end, [&](u64 position, u64 value) {
        batch[filled++] = value;
        if (filled == batch.size() || position + 1 == end) receive(batch.data(), std::exchange(filled, 0));
    });
}

}  // namespace plcp_em
