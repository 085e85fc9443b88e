#include "format/spool.hpp"

#include "format/compression/containers.hpp"
#include "format/compression/unpack.hpp"
#include "format/file_kind.hpp"
#include "format/views.hpp"
#include "io/files/disk_space.hpp"
#include "io/job.hpp"

namespace plcp_em::format {

spool::spool(io::job& job, std::string name, u64 max_bytes)
    : job_(&job), name_(std::move(name)), max_bytes_(max_bytes), file_(io::open_temporary(job)) {}

void spool::append(const_bytes data) {
    if (file_->size() + data.size() > max_bytes_) {
        throw input_error(name_ + ": reaches past the limit of 2^44 symbols; split it");
    }
    if (data.size() > room_bytes_) {
        // The job will need more than this later, so the disk is never filled to the brim here.
        room_bytes_ = data.size() + std::min(file_->size() / 8, 16 * mib);
        try {
            io::require_disk(job_->scratch_dir(), 2 * room_bytes_);
        } catch (const io_error& cause) {
            throw io_error(name_ + ": its copy in scratch has " + std::to_string(file_->size()) + " bytes so far; " +
                           cause.what());
        }
    }
    room_bytes_ -= data.size();
    file_->append(data);
}

void spool::append_all(byte_stream& from) {
    for (const_bytes chunk = from.next(); !chunk.empty(); chunk = from.next()) append(chunk);
}

io::shared_source spool::contents() const {
    return renamed(file_, name_);
}

seekable_file open_seekable(io::job& job, const input_file& input, packing how, u64 symbol_bytes) {
    std::unique_ptr<byte_stream> stream;
    if (is_pipe(input)) {
        stream = open_stream(job, input);
    } else {
        const io::shared_source file = io::open_input(job, input);
        if (how == packing::as_it_is || is_int_vector(*file) ||
            container_of(head_of(*file, magic_bytes), input.name) == nullptr) {
            return {file};
        }
        stream = stream_of(job, file);
    }
    if (how == packing::by_content) stream = unpacked(job, std::move(stream));
    const std::string_view head = as_chars(stream->peek());
    if (symbol_bytes == 0) symbol_bytes = starts_like_int_vector(head) ? sizeof(u64) : 1;
    if (starts_like_npy(head)) symbol_bytes = sizeof(u64);
    spool copy(job, stream->name(), io::max_symbols * symbol_bytes + kib);
    copy.append_all(*stream);
    return {copy.contents(), stream->compression()};
}

io::shared_source open_own_file(io::job& job, const input_file& input) {
    return open_seekable(job, input, has_packed_extension(input.name) ? packing::by_content : packing::as_it_is,
                         sizeof(u64))
        .source;
}

}  // namespace plcp_em::format
