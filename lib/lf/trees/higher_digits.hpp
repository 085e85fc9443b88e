// While a BWT is recoded in several passes: the digits that are still to come, sorted by those that are done.
// They are packed into as many bits as they have, and freed as they are read, so recoding needs no more disk than its
// trees would if they were not squeezed.
#pragma once

#include "io/scratch/stream.hpp"
#include "lf/trees/geometry.hpp"

namespace plcp_em::lf {

class higher_digits {
  public:
    class writer;
    class reader;

    higher_digits(const geometry& shape, size_t fan_out, unsigned width)
        : shape_(&shape), width_(width), parts_(fan_out * shape.chunks()) {}

    /// Between the writing and the reading.
    void sort();

  private:
    /// The values that had one digit, of some neighbouring chunks.
    struct part {
        io::scratch_file bits;
        u64 first_rank = 0, count = 0;
    };

    const geometry* shape_;
    unsigned width_;
    std::vector<std::shared_ptr<part>> parts_;                  // by digit, then first chunk
    std::vector<std::vector<std::shared_ptr<part>>> of_chunk_;  // once sorted
};

class higher_digits::writer {
  public:
    writer(io::scratch_space& space, higher_digits& to);

    /// Comes before the values of each chunk.
    void open(unsigned worker, size_t chunk);
    void put(size_t digit, u64 value) {
        outputs_[digit].bits.put(value, to_->width_);
        ++outputs_[digit].open->count;
    }
    /// Comes after the last chunk.
    void close();

  private:
    struct digit_output {
        digit_output(io::memory_budget& budget, size_t buffer_bytes) : out(budget, buffer_bytes), bits(out) {}
        io::writer out;
        io::bit_writer bits;
        part* open = nullptr;
    };

    io::scratch_space* space_;
    higher_digits* to_;
    std::deque<digit_output> outputs_;
    size_t first_chunk_ = 0, end_chunk_ = 0;  // of the open parts
};

class higher_digits::reader {
  public:
    reader(io::job& job, higher_digits& from);

    void announce(chunk_range range);
    /// The value at `rank`. A chunk's ranks must come in order.
    u64 get(u64 rank) {
        if (left_ == 0) open_part(rank);
        --left_;
        return bits_.get(from_->width_);
    }

  private:
    /// The bytes of a part that hold the ranks from `first` up to `end`.
    std::pair<u64, u64> bytes_of(const part& whole, u64 first, u64 end) const;
    void open_part(u64 rank);

    higher_digits* from_;
    io::reader in_;
    io::bit_reader bits_{in_};
    std::shared_ptr<part> open_;
    u64 left_ = 0;
};

}  // namespace plcp_em::lf
