// NumPy's files are read by their headers.
#include "format/readers.hpp"
#include "io/job.hpp"

namespace plcp_em::test {
namespace {

using namespace std::string_literals;

class npy : public reader_test {
  protected:
    values read(const std::string& file, text_format format = text_format::by_extension) {
        return values_of(open_text({"tokens", file}, {format}).symbols);
    }
    void expect_refused(const std::string& file, const std::string& cause) {
        expect_refusal(cause, [&] { read(file, text_format::npy); });
    }
};

TEST_F(npy, every_integer_type_is_read_in_both_byte_orders) {
    for (const unsigned size : {1U, 2U, 4U, 8U}) {
        for (const char kind : {'u', 'i'}) {
            const values tokens{7, 0, low_mask(8 * size - (kind == 'i' ? 1 : 0)),
                                0x0102030405060708 & low_mask(u64{8} * size)};
            const auto type = [&](char order) { return "'"s + order + kind + std::to_string(size) + "'"; };
            std::string data = pack(tokens, 8 * size);
            EXPECT_EQ(read(npy_file(type(size == 1 ? '|' : '<'), "(4,)", data)), tokens);
            for (auto value = data.begin(); value != data.end(); value += size) std::reverse(value, value + size);
            EXPECT_EQ(read(npy_file(type('>'), "(4,)", data)), tokens);
        }
    }
    EXPECT_EQ(job.summary().files.back().format, "npy");
}

TEST_F(npy, later_versions_and_other_writers_differ_only_in_the_header) {
    const std::string header = "{\"shape\":(2L ,),\"fortran_order\":True,\"descr\":\"<u2\"}\n";
    for (const char version : {'\2', '\3'})
        EXPECT_EQ(read("\x93NUMPY"s + version + '\0' + pack({header.size()}, 32) + header + pack({5, 300}, 16)),
                  (values{5, 300}));
    EXPECT_EQ(read(npy_file("'<u4'", "(0,)", "")), values{});
}

TEST_F(npy, the_header_counts_under_every_format_but_raw) {
    const std::string file = npy_file("'<u2'", "(2,)", pack({5, 300}, 16));
    EXPECT_EQ(read(file, text_format::uint16), (values{5, 300}));
    EXPECT_EQ(read(file, text_format::raw), values_of(file));
    expect_refusal("16-bit integers, not uint32", [&] { read(file, text_format::uint32); });
}

TEST_F(npy, all_else_is_refused_by_name) {
    const std::string data = pack({1, 2, 3, 0xff9c}, 16), whole = npy_file("'<u2'", "(4,)", data);
    expect_refused(npy_file("'<u2'", "(2, 2)", data), "two dimensions; for a string in each row");
    expect_refused(npy_file("'<u2'", "(2, 1, 2)", data), "shape (2,1,2)");
    expect_refused(npy_file("'<u2'", "(0, 4)", ""), "without a row");
    expect_refused(npy_file("'<u2'", "(4294967296, 4294967296)", ""), "past the limit");
    std::string by_column = npy_file("'<u2'", "(2, 2)", data);
    expect_refused(by_column.replace(by_column.find("False"), 5, "True "), "column by column");
    expect_refused(npy_file("'<u8'", "()", data), "shape ()");
    for (const char* type : {"<f2", "|b1", "<U2", "|O"})
        expect_refused(npy_file("'"s + type + "'", "(4,)", data), type);
    expect_refused(npy_file("[('id', '<u2')]", "(4,)", data), "records");
    expect_refused(npy_file("'<i2'", "(4,)", data), "negative value -100 at position 3");
    expect_refused(whole + whole, "states 4 values of 2 bytes, but holds");
    expect_refused(data, "no NumPy header");
    expect_refused("\x93NUMPY\4\0\0\0\0\0"s, "version 4");
    for (size_t size = 6; size < whole.size(); ++size) expect_refused(whole.substr(0, size), "is a NumPy file that");
}

}  // namespace
}  // namespace plcp_em::test
