#include "api/index/streams.hpp"

#include <istream>
#include <ostream>

#include "io/files/output.hpp"
#include "io/job.hpp"
#include "io/pipeline.hpp"
#include "io/scratch/stream.hpp"

namespace plcp_em::detail {
namespace {

class sink_buffer final : public std::streambuf {
  public:
    sink_buffer(io::job& job, io::sink& to) : out_(job.memory(), stream_buffer_bytes, to) {}
    void flush() { out_.flush(); }

  private:
    std::streamsize xsputn(const char* data, std::streamsize count) override {
        out_.write(as_bytes(span<const char>(data, static_cast<size_t>(count))));
        return count;
    }
    int_type overflow(int_type symbol) override {
        if (symbol != traits_type::eof()) out_.put(traits_type::to_char_type(symbol));
        return traits_type::not_eof(symbol);
    }

    io::writer out_;
};

class source_buffer final : public std::streambuf {
  public:
    source_buffer(io::job& job, std::vector<io::shared_source> parts)
        : job_(&job), parts_(std::move(parts)), buffer_(job.memory(), stream_buffer_bytes) {}

  private:
    /// A large vector goes straight to its place.
    std::streamsize xsgetn(char* to, std::streamsize count) override {
        if (static_cast<size_t>(count) < io::huge_page_bytes) return std::streambuf::xsgetn(to, count);
        const std::streamsize buffered = std::streambuf::xsgetn(to, egptr() - gptr());
        const u64 left = part_ < parts_.size() ? parts_[part_]->size() - offset_ : 0;
        const span<char> rest(to + buffered, std::min(static_cast<u64>(count - buffered), left));
        fill_fresh_memory(*job_, as_bytes(rest), [&](u64 at, bytes some) { parts_[part_]->read(offset_ + at, some); });
        offset_ += rest.size();
        return (rest.end() - to) + std::streambuf::xsgetn(rest.end(), to + count - rest.end());
    }

    int_type underflow() override {
        for (; part_ < parts_.size() && offset_ == parts_[part_]->size(); ++part_) offset_ = 0;
        if (part_ == parts_.size()) return traits_type::eof();
        const span<char> chunk = buffer_.first(std::min(buffer_.size(), parts_[part_]->size() - offset_));
        parts_[part_]->read(offset_, as_bytes(chunk));
        offset_ += chunk.size();
        setg(chunk.begin(), chunk.begin(), chunk.end());
        return traits_type::to_int_type(chunk[0]);
    }

    io::job* job_;
    std::vector<io::shared_source> parts_;
    size_t part_ = 0;
    u64 offset_ = 0;
    io::buffer<char> buffer_;
};

[[noreturn]] void throw_unknown_layout() {
    throw error("this sdsl stores the index in a layout that plcp-em does not know; use sdsl 2.1 or 3.0");
}

}  // namespace

void fill_fresh_memory(io::job& job, bytes memory, const std::function<void(u64, bytes)>& fill) {
    io::advise_huge_pages(memory);
    constexpr u64 step = io::huge_page_bytes;
    const u64 before = reinterpret_cast<std::uintptr_t>(memory.data()) % step;
    job.parallel_for(job.threads(), memory.empty() ? 0 : ceil_div(before + memory.size(), step),
                     [&](unsigned, size_t i) {
                         const u64 first = std::max(i * step, before) - before,
                                   end = std::min((i + 1) * step - before, memory.size());
                         fill(first, memory.subspan(first, end - first));
                     });
}

void write_stream(io::job& job, io::sink& to, const stream_writer& write) {
    sink_buffer buffer(job, to);
    std::ostream out(&buffer);
    out.exceptions(std::ios::badbit);  // which rethrows what the buffer threw
    write(out);
    buffer.flush();
}

void read_stream(io::job& job, std::vector<io::shared_source> parts, const stream_reader& read) {
    source_buffer buffer(job, std::move(parts));
    std::istream in(&buffer);
    in.exceptions(std::ios::badbit);
    read(in);
    if (in.fail() || buffer.sgetc() != std::streambuf::traits_type::eof()) throw_unknown_layout();
}

void copy_files(io::job& job, std::vector<io::shared_source> parts, io::sink& to) {
    const u64 ram_bytes = job.memory().free_bytes() / 4,
              step = std::clamp<u64>(floor_pow2(ram_bytes / 8), stream_buffer_bytes, mib);
    u64 items = 0;
    for (const io::shared_source& part : parts) items += ceil_div(part->size(), step);
    const unsigned workers = std::min(job.threads(), 2U);
    std::vector<bytes> filled(std::min(io::pipeline_slots(workers, step, ram_bytes), items));
    const io::buffer<u8> buffers(job.memory(), filled.size() * step);
    auto part = parts.begin();
    u64 offset = 0;
    io::pipeline_stages stages;
    stages.fetch = [&](size_t slot, u64) {
        for (; offset == (*part)->size(); offset = 0) part++->reset();
        filled[slot] = buffers.all().subspan(slot * step, std::min(step, (*part)->size() - offset));
        (*part)->read(std::exchange(offset, offset + filled[slot].size()), filled[slot]);
    };
    stages.deliver = [&](size_t slot, u64) { to.append(filled[slot]); };
    io::run_pipeline(job, workers, filled.size(), items, stages);
    to.flush();
}

void write_output(const output_file& target, const stream_writer& write) {
    io::job job(options{});
    io::output out(job, target);
    write_stream(job, out, write);
    out.commit();
}

}  // namespace plcp_em::detail
