// A command in a message works when it is pasted into a shell.
#include <cstdlib>
#include <filesystem>

#include "cli/oracle.hpp"
#include "cli/program.hpp"
#include "support/memory_file.hpp"
#include "support/packers.hpp"

namespace plcp_em::test {
namespace {

using namespace std::string_literals;

class advice_test : public program_test {
  protected:
    /// What the first command in brackets makes of `input`, which is also the standard input of the program.
    static std::string paste(const words& arguments, const std::string& input = "") {
        const std::string said = run(arguments, input).err;
        size_t begin = std::string::npos;
        for (const char* lead : {"first (", "input (", "symbol ("}) begin = std::min(begin, said.find(lead));
        if (begin == std::string::npos) return "no command in: " + said;
        begin = said.find('(', begin) + 1;
        const std::string command = said.substr(begin, said.find(')', begin) - begin);
        write("piped", input);
        const auto before = snapshot();
        EXPECT_EQ(std::system(("cat piped | (" + command + ")").c_str()), 0) << command;
        auto after = snapshot();
        for (const auto& [name, contents] : before) {
            EXPECT_EQ(after[name], contents) << command << " has changed " << name;
            after.erase(name);
        }
        return after.size() == 1 ? after.begin()->second : "no one new file from: " + command;
    }

    /// From a file, a compressed file and a pipe, under names that a shell or a program could mistake.
    static void expect_converted(const words& arguments, const std::string& contents, const std::string& converted) {
        const auto with = [&](const std::string& input) {
            words all = arguments;
            all.insert(all.end(), {"-o", "out", "-q", "--", input});
            return all;
        };
        for (const std::string name : {"plain.txt", "it's a {in} $name", "-dash"}) {
            write(name, contents);
            EXPECT_EQ(paste(with(name)), converted) << name;
            write(name + ".gz", gzip(contents));
            EXPECT_EQ(paste(with(name + ".gz")), converted) << name;
        }
        EXPECT_EQ(paste(with("-"), contents), converted);
        EXPECT_EQ(paste(with("-"), gzip(contents)), converted);
    }
};

TEST_F(advice_test, json_lines_are_read_whatever_their_field_is_called) {
    write("documents", "a long one\0b\0"s);
    const std::vector<u64> expected = build({"documents", "--collection"});
    for (const auto& [key, flags] :
         {std::pair("text", "jsonl\n"), {"body", "jsonl --field body\n"}, {"it's {a} key", "jsonl --field NAME\n"}}) {
        const std::string start =
            R"({"id": "7", "meta": {"text": "nested, and longer than the other"}, ")"s + key + "\": ";
        write("x.gz", gzip(start + "\"a long one\"}\n" += start + "\"b\"}\n"));
        EXPECT_PRED_FORMAT2(testing::IsSubstring, "give --format "s + flags,
                            run({"build", "x.gz", "-o", "out", "-q"}).err);
        expect_built({"x.gz", "--format", "jsonl", "--field", key}, expected);
    }
}

TEST_F(advice_test, sam_without_a_header_is_converted) {
    expect_converted({"build"}, "r1\t0\tchr1\t1\t60\t4M\t*\t0\t0\tACGT\tIIII\n", ">r1\nACGT\n");
}

TEST_F(advice_test, utf16_is_converted) {
    expect_converted({"build", "--format", "fasta"}, "\xff\xfe>\0a\0\n\0A\0"s, ">a\nA");
}

TEST_F(advice_test, zeros_are_replaced_by_a_byte_that_the_text_lacks) {
    expect_converted({"cst"}, "ban\1\0ana"s, "ban\1\2ana");
    write("t.npy", npy_file("'|u1'", "(3,)", "a\0b"s));
    expect_failure({"cst", "t.npy", "-o", "x"}, bad_input, "renumber its symbols from 1");
    write("t.npy", npy_file("'<u2'", "(3,)", pack({300, 0, 5}, 16)));
    const ending wide = run({"cst", "t.npy", "-o", "x"});
    EXPECT_EQ(wide.code, bad_input);
    EXPECT_EQ(wide.err.find("tr "), std::string::npos) << wide.err;
}

TEST_F(advice_test, an_archive_is_unpacked) {
    write("member", "banana");
    ASSERT_EQ(std::system("tar -cf archive member"), 0);
    expect_converted({"build"}, read("archive"), "banana");
}

}  // namespace
}  // namespace plcp_em::test
