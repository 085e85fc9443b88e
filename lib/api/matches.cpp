// `write_matches`. A reference and the other strand become further strings of one collection, behind the text's own.
#include "matches/matches.hpp"

#include "api/forecasts.hpp"
#include "api/product_job.hpp"
#include "api/with_workspace.hpp"
#include "format/text/strands.hpp"
#include "plcp/construct.hpp"

namespace plcp_em {
namespace {

void refuse_conflicts(const inputs& from, const match_request& wanted) {
    api::refuse_circular(from, "match lengths are");
    const int references = (wanted.reference.empty() ? 0 : 1) + (wanted.reference_strings ? 1 : 0);
    if (references != (wanted.with == match_partner::reference ? 1 : 0)) {
        throw input_error(
            "a reference is either `match_request::reference` or `match_request::reference_strings`, and goes with no "
            "other kind of match");
    }
    if (wanted.reference.empty() && !from.text_form.both_strands) return;
    if (wanted.reference_strings)
        throw input_error(
            "`text_options::both_strands` does not go with `match_request::reference_strings`; give the reference as a "
            "file, with `match_request::reference`");
    if (from.bwt || from.cached_as || from.text.empty()) {
        throw input_error(
            (from.bwt ? from.bwt->name + ": " : "") +
            "`match_request::reference` and `text_options::both_strands` add strings to a text, which must be "
            "given alone; for a collection that holds them already, give `match_request::reference_strings`");
    }
}

/// All files as one text. Matches do not depend on how the letters sort.
inputs with_reference(inputs from, const match_request& wanted) {
    from.text.insert(from.text.end(), wanted.reference.begin(), wanted.reference.end());
    from.text_form.both_strands = false;
    from.order.clear();
    return from;
}

/// Copies a linear text, and ends a string with each of its files from `first_file` on.
format::packed_array ended_at_files(io::job& job, const api::open_inputs& in, size_t first_file) {
    const format::packed_array& text = in.text();
    job.begin_phase("add reference", text.size);
    format::spool copy(job, text.name(), io::max_symbols / 8 * text.width);
    io::writer out(job.memory(), format::chunk_bytes, copy);
    io::bit_writer bits(out);
    format::array_reader symbols(job, text, format::chunk_bytes);
    u64 size = 0, first = 0;
    for (size_t file = first_file; file < in.file_ends().size(); ++file) {
        const u64 end = in.file_ends()[file];
        symbols.scan(first, end, [&](u64, u64 symbol) { bits.put(symbol, text.width); });
        bits.put(0, text.width);
        size += end - first + 1;
        job.advance(end - first);
        first = end + (in.record_separators() > 0 ? 1 : 0);
    }
    bits.finish();
    out.flush();
    return {copy.contents(), 0, size, text.width};
}

/// Copies `strings`, and adds the other strand of those from the position `first` on.
format::packed_array with_other_strand(io::job& job, const format::packed_array& strings, u64 first) {
    job.begin_phase("add strands", strings.size - first);
    format::spool copy(job, strings.name(), io::max_symbols);
    io::writer out(job.memory(), format::chunk_bytes, copy);
    io::reader in(job.memory(), format::chunk_bytes);
    in.open(*strings.source, strings.offset_bytes, strings.offset_bytes + strings.data_bytes());
    io::copy(in, out);
    format::put_other_strand(job, strings, first, out);
    out.flush();
    return {copy.contents(), 0, copy.size(), 8};
}

/// Returns the positions of what it has added to the text of `query`.
io::key_range add_other_strings(io::job& job, api::open_inputs& in, const inputs& query, const match_request& wanted) {
    u64 query_end = in.n();
    if (!wanted.reference.empty()) query_end = in.file_ends()[query.text.size() - 1];
    if (!wanted.reference.empty() && in.shape() == string_shape::linear) {
        in.replace_text(ended_at_files(job, in, query.text.size() - 1));
        ++query_end;
    }
    if (query.text_form.both_strands)
        in.replace_text(with_other_strand(job, in.text(), wanted.reference.empty() ? 0 : query_end));
    return {query_end, in.n()};
}

io::key_range positions_of(walk::workspace& work, const string_range& chosen) {
    const u64 strings = work.terminator_ranks(), end = chosen.end.value_or(strings);
    if (chosen.first >= end || end > strings || end - chosen.first == strings) {
        throw input_error(work.from.bwt.name() + ": its strings are 0:" + std::to_string(strings) +
                          "; give some of those as `match_request::reference_strings`, but not all");
    }
    walk::string_ends::cursor ends(work.job, *work.samples->ends);
    const u64 first = chosen.first == 0 ? 0 : ends.end_of(chosen.first - 1) + 1;
    return {first, ends.end_of(end - 1) + 1};
}

}  // namespace

report write_matches(const inputs& from, const match_request& wanted, const plcp_outputs& to, sdsl_format format,
                     const options& settings) {
    refuse_conflicts(from, wanted);
    std::optional<inputs> joined;
    if (!wanted.reference.empty() || from.text_form.both_strands) joined = with_reference(from, wanted);
    const inputs& all = joined ? *joined : from;
    api::product_job run(all, settings);
    io::output& file = run.out.add(to.plcp, file_role::matches, "plcp");
    run.add_strings(to.lengths, to.names, format);
    api::open_inputs& in = run.open(all);
    if (wanted.reference_strings) in.require_shape(string_shape::collection, "`match_request::reference_strings`");
    if (in.record_separators() > wanted.reference.size()) {
        run.job.warn(in.string().name() +
                     ": its records are joined by byte 1, so a match may run from one into the next; " +
                     "give `inputs::shape = collection` to keep them apart");
    }

    matches::match_task task{wanted.with, std::max<u64>(wanted.min_length, 1)};
    if (joined) task.others = add_other_strings(run.job, in, from, wanted);
    const string_range chosen = wanted.reference_strings.value_or(string_range{});
    file.require_room(joined ? task.others.first / 4 : wanted.reference_strings ? 0 : in.n() / 4);
    api::expect_phases(run.job, in, api::product::matches);
    if (run.claim("matches", {api::choice_of(format), api::choice_of(task.with), task.min_length, task.others.first,
                              chosen.first, api::choice_of(chosen.end), api::choice_of(to.lengths.has_value())})) {
        api::with_workspace(run.job, in, [&](walk::workspace& work) {
            if (wanted.reference_strings) task.others = positions_of(work, chosen);
            plcp::write_file(work, matches::find_matches(work, plcp::find_plcp_bits(work), task), file, format);
            api::write_strings(work, run.strings, task.others);
        });
    }
    return run.finish();
}

}  // namespace plcp_em
