#include "format/byte_stream.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/files/file.hpp"
#include "io/files/system_calls.hpp"
#include "io/job.hpp"

namespace plcp_em::format {
namespace {

constexpr const char* reading_phase = "read input";

bool is_standard_input(const input_file& input) {
    return !input.contents && input.name == "-";
}

int open_pipe(const input_file& input) {
    // With O_NONBLOCK a named pipe waits for its writer in `poll`, where the job can be cancelled, not in `open`.
    const int descriptor = io::retry([&] {
        return is_standard_input(input) ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                        : ::open(input.name.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    });
    if (descriptor < 0) io::throw_system_error("open", display_name(input));
    return descriptor;
}

class pipe_stream final : public byte_stream {
  public:
    pipe_stream(io::job& job, const input_file& input)
        : byte_stream(display_name(input)),
          job_(&job),
          pipe_(job, open_pipe(input), name(), 0),
          buffer_(job.memory(), chunk_bytes) {}

  private:
    const_bytes fetch() override {
        size_t filled = 0;
        while (filled < buffer_.size() && !ended_) filled += read_some(buffer_.all().subspan(filled));
        job_->accounts().bytes_read.add(filled);
        return buffer_.first(filled);
    }

    /// Waits a moment at most, and so may return 0 before the end.
    size_t read_some(bytes out) {
        constexpr int wait_ms = 100;
        job_->poll();
        pollfd waiting{pipe_.descriptor(), POLLIN, 0};
        const int ready = ::poll(&waiting, 1, wait_ms);
        if (ready < 0 && errno != EINTR) io::throw_system_error("poll", pipe_.name());
        if (ready <= 0) return 0;

        const auto got = ::read(pipe_.descriptor(), out.data(), out.size());
        if (got < 0 && errno != EINTR && errno != EAGAIN) io::throw_system_error("read", pipe_.name());
        ended_ = got == 0;
        return got < 0 ? 0 : static_cast<size_t>(got);
    }

    io::job* job_;
    io::file pipe_;
    io::buffer<u8> buffer_;
    bool ended_ = false;
};

class source_stream final : public byte_stream {
  public:
    source_stream(io::job& job, io::shared_source source)
        : byte_stream(source->name()),
          job_(&job),
          source_(std::move(source)),
          buffer_(job.memory(), std::min(chunk_bytes, source_->size())) {}

  private:
    const_bytes fetch() override {
        const bytes chunk = buffer_.first(std::min(buffer_.size(), source_->size() - offset_));
        source_->read(offset_, chunk);
        offset_ += chunk.size();
        job_->advance(chunk.size());
        return chunk;
    }

    io::job* job_;
    io::shared_source source_;
    io::buffer<u8> buffer_;
    u64 offset_ = 0;
};

}  // namespace

std::string display_name(const input_file& input) {
    return is_standard_input(input) ? standard_input : input.name;
}

input_file identify(const input_file& input) {
    return is_standard_input(input) ? input_file{"/dev/stdin"} : input;
}

bool is_pipe(const input_file& input) {
    if (is_standard_input(input)) return true;
    struct stat status {};
    return !input.contents && ::stat(input.name.c_str(), &status) == 0 && S_ISFIFO(status.st_mode);
}

std::unique_ptr<byte_stream> open_stream(io::job& job, const input_file& input) {
    if (!is_pipe(input)) return stream_of(job, io::open_input(job, input));
    job.begin_phase(reading_phase, 0);
    return open_stream_in_phase(job, input);
}

std::unique_ptr<byte_stream> stream_of(io::job& job, io::shared_source source) {
    job.begin_phase(reading_phase, source->size());
    return std::make_unique<source_stream>(job, std::move(source));
}

std::unique_ptr<byte_stream> open_stream_in_phase(io::job& job, const input_file& input) {
    if (is_pipe(input)) return std::make_unique<pipe_stream>(job, input);
    return std::make_unique<source_stream>(job, io::open_input(job, input));
}

u64 total_bytes_of(io::job& job, const std::vector<input_file>& files) {
    u64 sum = 0;
    for (const input_file& each : files) sum += is_pipe(each) ? 0 : io::open_input(job, each)->size();
    return sum;
}

}  // namespace plcp_em::format
