// What the tests of the text and BWT readers share.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "format/packed_array.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"
#include "plcp_em/files.hpp"

namespace plcp_em::test {

/// Runs the readers in the smallest budget.
class reader_test : public ::testing::Test {
  protected:
    using values = std::vector<u64>;

    static options smallest() {
        options settings;
        settings.ram_bytes = io::memory_budget::minimum_bytes;
        return settings;
    }

    static values values_of(const std::string& text) {
        const const_bytes data = as_bytes(span<const char>(text));
        return {data.begin(), data.end()};
    }

    /// Reads through a small buffer of odd size, which cuts a view at every kind of offset.
    values values_of(const format::packed_array& array, size_t buffer_bytes = 11) {
        values all(array.size);
        format::array_reader(job.memory(), array, buffer_bytes).read(0, all);
        return all;
    }

    /// An `int_vector` file, put together bit by bit.
    static std::string vector_file(const values& all, unsigned width, sdsl_format generation, alphabet symbols) {
        const u64 bits = all.size() * width;
        const u64 header = generation == sdsl_format::v3 ? u64{width} << 56 | bits : bits;
        std::string file(reinterpret_cast<const char*>(&header), sizeof header);
        if (generation == sdsl_format::v2 && symbols == alphabet::integers) file += static_cast<char>(width);
        std::vector<u8> data(8 * words_for(bits));
        for (u64 bit = 0; bit < bits; ++bit) {
            data[bit / 8] |= static_cast<u8>((all[bit / width] >> bit % width & 1) << bit % 8);
        }
        return file.append(data.begin(), data.end());
    }

    /// Expects `read` to throw an `input_error` whose message has `cause` in it.
    template <class t_read>
    static void expect_refusal(const std::string& cause, t_read read) {
        try {
            read();
            ADD_FAILURE() << "accepted, but expected: " << cause;
        } catch (const input_error& refusal) {
            EXPECT_NE(std::string(refusal.what()).find(cause), std::string::npos) << refusal.what();
        }
    }

    io::job job{smallest()};
};

}  // namespace plcp_em::test
