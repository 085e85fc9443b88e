#include "format/text/names.hpp"

#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::format {

name_reader::name_reader(io::job& job, io::shared_source file) : file_(std::move(file)), in_(job.memory(), 16 * kib) {
    in_.open(*file_);
}

std::optional<std::string> name_reader::next() {
    constexpr size_t max_name_bytes = 64 * kib;
    if (in_.remaining_bytes() == 0) return std::nullopt;
    std::string name;
    for (bool has_ended = false; in_.remaining_bytes() > 0;) {
        const auto byte = in_.get<u8>();
        if (byte == '\n') break;
        has_ended = has_ended || (is_white_space(byte) && !name.empty());
        if (!has_ended && !is_white_space(byte)) name += static_cast<char>(byte);
        if (name.size() > max_name_bytes)
            throw input_error(file_->name() + ": has a name of more than 64 KiB; check that it is the right file");
    }
    return name;
}

}  // namespace plcp_em::format
