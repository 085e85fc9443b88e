#include "format/spool.hpp"

#include "format/compression/containers.hpp"
#include "format/compression/unpack.hpp"
#include "format/file_kind.hpp"
#include "format/views.hpp"
#include "io/files/disk_space.hpp"
#include "io/job.hpp"
#include "io/pipeline.hpp"

namespace plcp_em::format {
namespace {

/// Reading and unpacking, converting, and writing.
constexpr unsigned stages_of_filling = 3;
constexpr size_t slot_bytes = 4 * chunk_bytes;
/// Of the free budget. A decoder may yet need the rest.
constexpr fraction slot_share{1, 8};

}  // namespace

spool::spool(io::job& job, std::string name, u64 max_bytes)
    : job_(&job), name_(std::move(name)), max_bytes_(max_bytes), file_(io::open_temporary(job)) {}

void spool::append(const_bytes data) {
    if (size_ + data.size() > max_bytes_) {
        throw input_error(name_ + ": reaches past the limit of 2^44 symbols; split it");
    }
    if (data.size() > room_bytes_) {
        // The job will need more than this later, so the disk is never filled to the brim here.
        room_bytes_ = data.size() + std::min(size_ / 8, 16 * mib);
        try {
            io::require_disk(job_->scratch_dir(), 2 * room_bytes_);
        } catch (const io_error& cause) {
            throw io_error(name_ + ": its copy in scratch has " + std::to_string(size_) + " bytes so far; " +
                           cause.what());
        }
    }
    room_bytes_ -= data.size();
    const u64 offset = std::exchange(size_, size_ + data.size());
    if (open_ == nullptr || open_->offset + open_->made_bytes != offset ||
        open_->made_bytes + data.size() > open_->made.size())
        return file_->write(offset, data);
    std::copy(data.begin(), data.end(),
              open_->made.begin() + std::exchange(open_->made_bytes, open_->made_bytes + data.size()));
}

void spool::write_out(slot& full) const {
    file_->write(full.offset, full.made.first(std::exchange(full.made_bytes, 0)));
}

void spool::fill(byte_stream& from, const std::function<void(const_bytes)>& convert) {
    const unsigned workers = std::min(job_->threads(), stages_of_filling);
    std::vector<slot> slots(
        io::pipeline_slots(workers, 2 * slot_bytes + chunk_bytes, slot_share.of(job_->memory().free_bytes())));
    // With one slot, this loop does it all. So it does for a short input, of which there may be thousands.
    for (size_t chunks = 0; slots.size() == 1 || chunks < slot_bytes / chunk_bytes; ++chunks) {
        const const_bytes chunk = from.next();
        if (chunk.empty()) return;
        convert(chunk);
    }
    for (slot& each : slots) each = {{job_->memory(), slot_bytes}, {job_->memory(), slot_bytes + chunk_bytes}};
    io::pipeline_stages stages;
    stages.fetch = [&](size_t number, u64) {
        slot& own = slots[number];
        own.read_bytes = 0;
        for (const_bytes chunk; own.read_bytes + chunk_bytes <= slot_bytes && !(chunk = from.next()).empty();
             own.read_bytes += chunk.size())
            std::copy(chunk.begin(), chunk.end(), &own.read[own.read_bytes]);
    };
    stages.is_last = [&](size_t number) { return slots[number].read_bytes == 0; };
    // Only the caller may convert, and that comes last. So a slot is written out when it next comes round.
    stages.work = [&](size_t number, u64) { write_out(slots[number]); };
    stages.deliver = [&](size_t number, u64) {
        open_ = &slots[number];
        open_->offset = size_;
        convert(open_->read.first(open_->read_bytes));
        open_ = nullptr;
    };
    io::run_pipeline(*job_, workers, slots.size(), ~u64{0}, stages);
    for (slot& each : slots) write_out(each);
}

io::shared_source spool::contents() const {
    return renamed(file_, name_);
}

seekable_file open_seekable(io::job& job, const input_file& input, packing how, u64 symbol_bytes,
                            const char* as_it_is) {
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
    if (how == packing::by_content) stream = unpacked(job, std::move(stream), as_it_is);
    const std::string_view head = as_chars(stream->peek());
    if (symbol_bytes == 0) symbol_bytes = starts_like_int_vector(head) ? sizeof(u64) : 1;
    if (starts_like_npy(head)) symbol_bytes = sizeof(u64);
    spool copy(job, stream->name(), io::max_symbols * symbol_bytes + kib);
    copy.fill(*stream, [&](const_bytes chunk) { copy.append(chunk); });
    return {copy.contents(), stream->compression()};
}

io::shared_source open_own_file(io::job& job, const input_file& input) {
    return open_seekable(job, input, has_packed_extension(input.name) ? packing::by_content : packing::as_it_is,
                         sizeof(u64), "another extension")
        .source;
}

}  // namespace plcp_em::format
