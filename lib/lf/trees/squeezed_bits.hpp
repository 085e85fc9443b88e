// Bit vectors in scratch. Those of this algorithm have long runs, so they are stored without the bytes inside runs.
//
// The unit is a *frame* of up to 512 words, whose length its reader knows:
//
//   u16 0          | the words as they are                                    where squeezing gains little
//   u16 bytes more | the map of the map | its kept bytes | the kept bytes     see `kernels::squeeze`
#pragma once

#include "io/scratch/stream.hpp"
#include "lf/kernels/kernels.hpp"

namespace plcp_em::lf {

constexpr size_t frame_words = 512;
/// A reader's buffer must hold this much.
constexpr size_t max_frame_bytes = sizeof(u16) + frame_words * sizeof(u64);

class frame {
  public:
    /// `words` is not empty.
    frame(const kernels& cpu, span<const u64> words);
    const_bytes stored() const { return {&data_[first_], size_}; }

  private:
    static constexpr size_t header_room = 1024;

    std::array<u8, header_room + frame_words * sizeof(u64) + slack_bytes> data_;
    size_t first_, size_;
};

/// Writes any number of words as frames to `out`, which has a `write(const_bytes)`. Returns the bytes written.
template <class t_writer>
size_t write_squeezed(const kernels& cpu, span<const u64> words, t_writer& out) {
    size_t written = 0;
    for (size_t at = 0; at < words.size(); at += frame_words) {
        const frame made(cpu, words.subspan(at, std::min(frame_words, words.size() - at)));
        out.write(made.stored());
        written += made.stored().size();
    }
    return written;
}

void read_squeezed(const kernels& cpu, io::reader& in, span<u64> words);
void skip_squeezed(io::reader& in, size_t words);

}  // namespace plcp_em::lf
