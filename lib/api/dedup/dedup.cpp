// `dedup`: read the documents as one collection, find its match lengths, and copy each file without them.
#include "plcp_em/dedup.hpp"

#include "api/dedup/corpus_writer.hpp"
#include "api/dedup/cutter.hpp"
#include "api/forecasts.hpp"
#include "api/identity.hpp"
#include "api/with_workspace.hpp"
#include "format/compression/packer.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "matches/matches.hpp"
#include "plcp/construct.hpp"

namespace plcp_em {
namespace {

void refuse_conflicts(const inputs& from, const dedup_request& wanted) {
    if (from.text.empty() || from.bwt || from.cached_as)
        throw input_error("there is no corpus; name its files as the text, and nothing else");
    if (wanted.min_length == 0) throw input_error("`dedup_request::min_length` must be 1 or more");
    if (!wanted.against.empty() && wanted.keep != kept_copy::first)
        throw input_error("`dedup_request::against` and `dedup_request::keep` exclude each other; give one");
    if (from.shape == string_shape::circular || from.text_form.both_strands)
        throw input_error(from.text[0].name + ": documents are not circular, and have no other strand");
}

/// The list of files lies in RAM, so the budget pays for it as far as it can.
options less_the_list(options settings, const std::vector<input_file>& files) {
    u64 list_bytes = 0;
    for (const input_file& each : files) list_bytes += sizeof each + each.name.size() + sizeof(dedup_counts);
    const u64 paid = list_bytes / mib * mib;
    if (settings.ram_bytes > io::memory_budget::minimum_bytes)
        settings.ram_bytes -= std::min(paid, settings.ram_bytes - io::memory_budget::minimum_bytes);
    return settings;
}

struct first_reading {
    format::corpus all;
    u64 own_symbols = 0, documents = 0;  // `own_symbols` are those before the files of `against`
    std::shared_ptr<io::file> files;
    io::digest identity;  // of all that shapes the outputs, beside the text
};

/// Refuses what could only be found wanting when the outputs are written.
void require_writable(io::job& job, const format::corpus_file& file, const dedup_request& wanted) {
    if (wanted.annotate && file.format != text_format::jsonl)
        throw input_error(file.in.name() +
                          ": is not JSON lines, so it has no place for a field; leave out `dedup_request::annotate`");
    io::function_sink nowhere([](const_bytes) {});
    const format::packer fits(job, file.in.from(), nowhere);
}

first_reading read_corpus(io::job& job, const inputs& from, const dedup_request& wanted) {
    job.begin_phase("read corpus",
                    format::total_bytes_of(job, from.text) + format::total_bytes_of(job, wanted.against));
    format::corpus_reader reader(job, from.text[0].name + (from.text.size() > 1 ? " and the files behind it" : ""),
                                 from.text_form);
    first_reading read;
    read.files = io::open_temporary(job);
    for (const input_file& input : from.text) {
        format::corpus_file file(job, input, from.text_form);
        require_writable(job, file, wanted);
        const format::file_totals totals = reader.read(file, wanted.annotate ? api::ranges_field : "");
        read.files->append(bytes_of(totals));
        read.own_symbols += totals.text_bytes / file.symbol_bytes;
        read.documents += totals.documents;
        read.identity.add(totals.checksum, file.format);
        for (const char letter : file.in.from().compression + from.text_form.field) read.identity.add(letter);
    }
    for (const input_file& input : wanted.against) {
        format::corpus_file file(job, input, from.text_form);
        const u64 documents = reader.read(file).documents;
        if (documents == 0)
            job.warn(file.in.name() + ": holds no document, so nothing is cut for it; check that it is the right file");
        read.documents += documents;
    }
    read.all = reader.finish(format::nul_codes::narrow);
    return read;
}

/// It takes the text, and frees its disk as soon as it can.
format::packed_array find_cuts(io::job& job, first_reading& read, const dedup_request& wanted) {
    const std::shared_ptr<io::file> bits = io::open_temporary(job);
    const u64 n = read.all.text.size;
    api::open_inputs in(job, read.all.text, alphabet::bytes);
    in.replace_text(std::exchange(read.all.text, {}));
    const match_partner with = !wanted.against.empty()           ? match_partner::reference
                               : wanted.keep == kept_copy::first ? match_partner::earlier
                                                                 : match_partner::any;
    api::expect_phases(job, in, api::product::corpus);
    api::claim_checkpoint(job, in, "dedup",
                          {api::choice_of(with), wanted.min_length, api::choice_of(wanted.annotate), read.own_symbols,
                           read.identity.value()});
    if (read.own_symbols == 0) return {bits, 0, 0, 1};

    const auto found = io::resumable<format::packed_array>(job, "cuts", [&] {
        api::with_workspace(job, in, [&](walk::workspace& work) {
            const matches::match_task task{with, wanted.min_length, {read.own_symbols, n}};
            io::copy_file(job, *matches::find_matches(work, plcp::find_plcp_bits(work), task).source, *bits);
        });
        io::withdraw_result(job, "bwt");
        return format::packed_array{bits, 0, 2 * read.own_symbols - 1, 1};
    });
    return *found;
}

void add(dedup_counts& sum, const dedup_counts& more) {
    using of = dedup_counts;
    for (const auto count : {&of::documents_in, &of::documents_changed, &of::documents_dropped, &of::documents_out,
                             &of::bytes_in, &of::bytes_cut, &of::bytes_dropped, &of::bytes_out, &of::bad_lines})
        sum.*count += more.*count;
}

/// Returns the counts of all files.
dedup_counts cut_corpus(io::job& job, const inputs& from, const dedup_request& wanted, api::output_folder& folder) {
    first_reading read = read_corpus(job, from, wanted);
    folder.create(job);
    const u64 n = read.all.text.size;
    const api::corpus_cuts found{read.files, read.all.documents, find_cuts(job, read, wanted)};
    const io::shared_source all_counts = api::write_corpus(job, from, wanted, found, folder);
    job.set_alarm(0, nullptr);
    job.summary().shape = string_shape::collection;
    job.summary().n = n;
    job.summary().strings = read.documents;

    dedup_counts sum, counts;
    for (size_t file = 0; file < from.text.size(); ++file) {
        all_counts->read(file * sizeof counts, bytes_of(counts));
        add(sum, counts);
        if (wanted.on_file) wanted.on_file(from.text[file], counts);
    }
    return sum;
}

}  // namespace

dedup_report dedup(const inputs& from, const dedup_request& wanted, const options& settings) {
    refuse_conflicts(from, wanted);
    api::output_folder folder(from.text, wanted);
    io::job job(less_the_list(settings, from.text));
    io::open_checkpoint(job);
    const dedup_counts sum = cut_corpus(job, from, wanted, folder);
    io::close_checkpoint(job);
    return {job.finish(), sum};
}

}  // namespace plcp_em
