// What the tests of the text and BWT readers share.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "format/text/text_file.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"
#include "plcp_em/files.hpp"
#include "support/memory_file.hpp"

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

    /// An `int_vector` file of either generation.
    static std::string vector_file(const values& all, unsigned width, sdsl_format generation, alphabet symbols) {
        const u64 bits = all.size() * width;
        const bool has_width_byte = generation == sdsl_format::v2 && symbols == alphabet::integers;
        return pack({generation == sdsl_format::v3 ? u64{width} << 56 | bits : bits}, 64) +
               (has_width_byte ? pack({width}, 8) : "") + pack(all, width, 8);
    }

    format::text_file open_text(const input_file& file, const text_options& form) {
        inputs how{{file}};
        how.text_form = form;
        return format::open_text(job, how);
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
