// Files in memory, and packed arrays in them.
#pragma once

#include <string>
#include <vector>

#include "format/packed_array.hpp"

namespace plcp_em::test {

class memory_file final : public io::source, public io::sink {
  public:
    explicit memory_file(std::string name = "memory", std::string data = "")
        : contents(std::move(data)), name_(std::move(name)) {}

    std::string name() const override { return name_; }
    u64 size() const override { return contents.size(); }
    void append(const_bytes data) override { contents.append(data.begin(), data.end()); }

    std::string contents;

  private:
    void fetch(u64 offset, bytes out, io::read_ahead* /*ahead*/) const override {
        if (offset + out.size() > size()) throw std::logic_error("read past the end of " + name_);
        std::copy_n(contents.data() + offset, out.size(), out.begin());
    }

    std::string name_;
};

/// The values as fields of `width` bits, padded to a multiple of `unit_bytes`.
inline std::string pack(const std::vector<u64>& values, unsigned width, size_t unit_bytes = 1) {
    std::string data(round_up(ceil_div(values.size() * width, 8), unit_bytes), 0);
    for (size_t bit = 0; bit < values.size() * width; ++bit) {
        data[bit / 8] =
            static_cast<char>(data[bit / 8] | static_cast<char>((values[bit / width] >> bit % width & 1) << bit % 8));
    }
    return data;
}

inline format::packed_array array_of(const std::vector<u64>& values, unsigned width,
                                     const std::string& name = "memory") {
    return {std::make_shared<memory_file>(name, pack(values, width)), 0, values.size(), width};
}

inline std::vector<u64> values_of(const format::packed_array& array) {
    std::vector<u64> values(array.size);
    for (size_t i = 0; i < values.size(); ++i) values[i] = array.at(i);
    return values;
}

/// A NumPy file of version 1.
inline std::string npy_file(const std::string& type, const std::string& shape, const std::string& data) {
    std::string header = "{'descr': " + type + ", 'fortran_order': False, 'shape': " + shape + ", }";
    header.append(63 - (10 + header.size()) % 64, ' ') += '\n';
    return std::string("\x93NUMPY\1\0", 8) + pack({header.size()}, 16) + header + data;
}

/// An `int_vector<>` file of sdsl 2, or with `width` 0 an `int_vector<8>` file.
inline std::string vector_file(const std::vector<u64>& values, unsigned width) {
    if (width == 0) return pack({8 * values.size()}, 64) + pack(values, 8, 8);
    return pack({width * values.size()}, 64) + pack({width}, 8) + pack(values, width, 8);
}

}  // namespace plcp_em::test
