#include "format/text/lines.hpp"

#include "format/text/byte_vectors.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::format {
namespace {

constexpr u8 control_z = 0x1a;

class line_copier {
  public:
    line_copier(io::job& job, std::string name, io::writer& out) : job_(&job), name_(std::move(name)), out_(&out) {}

    void feed(const_bytes chunk) {
        while (!chunk.empty()) {
            const size_t count = has_symbols_ ? count_leading(chunk, [](auto some) { return some > '\r'; }) : 0;
            count == 0 ? take(chunk[0]) : out_->write(chunk.first(count));
            chunk = chunk.subspan(std::max<size_t>(count, 1));
            previous_ = chunk.data()[-1];
        }
    }

    u64 finish() {
        if (has_symbols_ || mark_bytes_ > 0) end_line(previous_);
        if (lines_ == 0) throw input_error(name_ + ": holds no line; check that it is the right file");
        if (last_blank_lines_ > 0) {
            job_->warn(name_ + ": ends in " + std::to_string(last_blank_lines_) +
                       (last_blank_lines_ == 1 ? " blank line, which is" : " blank lines, each of which is") +
                       " taken as an empty string; remove what is not meant");
        }
        return lines_;
    }

  private:
    void take(u8 byte) {
        if (byte == 0)
            throw input_error(
                place() +
                "byte 0x00 cannot be part of a string; remove it, or give `text_options::format = raw` if it ends one");
        if (byte == '\n' && previous_ == '\r') {
            if (++crlf_lines_ < lines_) warn("CR LF and other line ends are mixed, and each ends a string");
        } else if (byte == '\n' || byte == '\r') {
            end_line(previous_);
        } else if (!has_symbols_ && byte == static_cast<u8>(byte_order_mark[mark_bytes_])) {
            mark_bytes_ = (mark_bytes_ + 1) % byte_order_mark.size();  // files are joined with `cat`
        } else {
            if (!std::exchange(has_symbols_, true)) put_false_mark();
            out_->put(byte);
        }
    }

    std::string place() const { return name_ + ": line " + std::to_string(lines_ + 1) + ": "; }
    void warn(const char* cause) {
        if (!std::exchange(has_warned_, true)) job_->warn(place() + cause + "; remove what is not meant");
    }
    void put_false_mark() {
        for (const char byte : byte_order_mark.substr(0, std::exchange(mark_bytes_, 0))) out_->put(byte);
    }
    void end_line(u8 last) {
        if (last == ' ' || last == '\t' || last == control_z)
            warn("the blank or Ctrl-Z at its end is part of the string");
        last_blank_lines_ = has_symbols_ || mark_bytes_ > 0 ? 0 : last_blank_lines_ + 1;
        put_false_mark();
        out_->put(u8{0});
        has_symbols_ = false;
        ++lines_;
    }

    io::job* job_;
    std::string name_;
    io::writer* out_;
    u64 lines_ = 0, crlf_lines_ = 0, last_blank_lines_ = 0;
    size_t mark_bytes_ = 0;  // of a byte-order mark that has begun
    u8 previous_ = 0;
    bool has_symbols_ = false, has_warned_ = false;
};

}  // namespace

u64 copy_lines(io::job& job, byte_stream& in, spool& copy, io::writer& out) {
    line_copier copier(job, in.name(), out);
    copy.fill(in, [&](const_bytes chunk) { copier.feed(chunk); });
    return copier.finish();
}

}  // namespace plcp_em::format
