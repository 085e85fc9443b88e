// The lengths and names of a collection's strings.
#include "api/steps.hpp"
#include "format/sdsl/vector_writer.hpp"
#include "format/text/names.hpp"
#include "io/job.hpp"

namespace plcp_em::api {
namespace {

constexpr size_t string_buffer_bytes = 16 * kib;

/// Calls `visit(length, is_wanted)`.
template <class t_visit>
void for_each_string(walk::workspace& work, io::key_range left_out, t_visit visit) {
    u64 position = 0;
    work.samples->ends->for_each_length(
        work.job, [&](u64 length) { visit(length, !left_out.holds(std::exchange(position, position + length + 1))); });
}

void write_lengths(walk::workspace& work, const string_sinks& out, io::key_range left_out) {
    u64 strings = 0, longest = 1;
    for_each_string(work, left_out, [&](u64 length, bool is_wanted) {
        strings += is_wanted ? 1 : 0;
        if (is_wanted) longest = std::max(longest, length);
    });
    format::vector_writer file(work.memory(), string_buffer_bytes, *out.lengths,
                               {out.format, format::vector_type::integers, strings, bit_width(longest)});
    for_each_string(work, left_out, [&](u64 length, bool is_wanted) {
        if (is_wanted) file.put(length);
    });
    file.finish();
}

/// A record without a name goes by its number.
void write_names(walk::workspace& work, const string_sinks& out, io::key_range left_out) {
    format::name_reader in(work.job, out.records.lines);
    io::writer file(work.memory(), string_buffer_bytes, *out.names);
    std::string name;
    u64 string = 0;
    for_each_string(work, left_out, [&](u64, bool is_wanted) {
        name = out.records.has_both_strands && string % 2 == 1 ? name + "_rc" : in.next().value_or("");
        if (name.empty()) name = std::to_string(string);
        ++string;
        if (!is_wanted) return;
        for (const char letter : name) file.put(letter);
        file.put('\n');
    });
    file.flush();
}

}  // namespace

void write_strings(walk::workspace& work, const string_sinks& out, io::key_range left_out) {
    if (out.lengths != nullptr) write_lengths(work, out, left_out);
    if (out.names != nullptr) write_names(work, out, left_out);
}

}  // namespace plcp_em::api
