#include "cli/inputs.hpp"

#include "bwt/construct.hpp"
#include "cli/integer_bwt.hpp"
#include "cli/units.hpp"
#include "cli/values.hpp"
#include "format/byte_stream.hpp"
#include "format/file_kind.hpp"
#include "format/gzip.hpp"
#include "format/sequence_parser.hpp"
#include "io/file.hpp"

namespace plcp_em::cli {
namespace {

/// A word of warning if a text that is raw only by default seems to be something else.
std::string doubt_about(const format::text_file& text, const text_options& asked) {
    if (asked.format != text_format::by_extension || text.report.format != text_format::raw) return "";
    std::array<u8, 2> head{};
    if (text.symbols.size >= head.size()) text.symbols.source->read(0, head);
    const char* kind = format::starts_gzip(head) ? "gzip"
                       : head[0] == '>'          ? "FASTA"
                       : head[0] == '@'          ? "FASTQ"
                                                 : nullptr;
    return kind == nullptr ? ""
                           : std::string(" (it starts like ") + kind + ", but is taken byte for byte; see --format)";
}

file_note describe(const std::string& path, const format::text_file& text, const text_options& asked) {
    const text_report& read = text.report;
    std::string description = name_of(read.format) + (read.gzip ? " (gzip), " : ", ");
    if (read.records > 0) description += show_count(read.records, "record") + ", ";
    description += show_count(read.length, read.format == text_format::raw ? "byte" : "symbol");
    return {"text", path, name_of(read.format), description + doubt_about(text, asked), read};
}

file_note describe(const std::string& path, const format::bwt_file& bwt) {
    std::string description = bwt.raw ? "raw BWT" : "int_vector BWT of width " + std::to_string(bwt.symbols.width);
    if (bwt.terminator) description += ", terminator " + format::describe_byte(*bwt.terminator);
    if (bwt.newline == format::final_newline::drop) description += ", final newline dropped";
    if (bwt.newline == format::final_newline::keep) description += ", final newline kept as a symbol";
    return {"bwt", path, bwt.raw ? "raw" : "int_vector", description};
}

file_note describe(const std::string& path, const format::isa_samples& samples) {
    return {"isa", path, "isa_samples", "ISA samples at rate " + show_count(samples.rate)};
}

void require_bytes(const format::packed_array& symbols) {
    if (symbols.width == 8) return;
    throw input_error(symbols.name() + ": holds integers or zero bytes, and this tree is over the bytes 1 to 255; " +
                      "build a tree over an integer alphabet with sdsl::construct_em");
}

}  // namespace

std::vector<input_file> input_files(const request& asked) {
    std::vector<input_file> files;
    for (const auto& path : {asked.text, asked.bwt, asked.isa, asked.plcp}) {
        if (path) files.push_back(format::identify({*path}));
    }
    return files;
}

inputs::inputs(io::job& job, const request& asked, summary& notes) : job_(&job), asked_(&asked), notes_(&notes) {
    notes.circular = asked.bwt_form.circular;
    if (asked.bwt) bwt_source_ = format::open_seekable(job, {*asked.bwt});
    if (asked.isa) {
        samples_ = format::open_isa_or_samples(format::open_seekable(job, {*asked.isa}));
        notes.inputs.push_back(describe(*asked.isa, *samples_));
    }
    if (asked.text) {
        text_ = format::open_text(job, {*asked.text}, asked.text_form);
        notes.inputs.push_back(describe(*asked.text, *text_, asked.text_form));
    }
    if (asked.bwt) {
        notes.inputs.emplace_back();
        open_bwt(asked.bwt_form);
        return;
    }
    symbols_ = notes.circular ? format::all_symbols(*text_) : format::terminated_text(job, *text_);
    if (symbols_->size == 0) {
        throw input_error(symbols_->name() + ": is empty, and a circular string needs a symbol; leave out --circular");
    }
}

void inputs::open_bwt(const format::bwt_options& form) {
    bwt_ = format::open_bwt(*job_, bwt_source_, form);
    notes_->inputs.back() = describe(*asked_->bwt, *bwt_);
    if (text_) symbols_ = format::text_for_bwt(*job_, *text_, *bwt_, form);
}

void inputs::require_plain_bytes() const {
    if (bwt_) {
        require_bytes(bwt_->symbols);
    } else {
        format::refuse_zeros(*text_);
    }
    if (symbols_) require_bytes(*symbols_);
    if (bwt_ && bwt_->reordering) {
        throw input_error(bwt_->symbols.name() + ": is not sorted by byte value, as the symbols of an sdsl tree are; " +
                          "build the tree from the text");
    }
}

void inputs::write_bwt(io::sink& bwt, io::sink& isa_samples) {
    const sdsl_format generation = asked_->generation;
    notes_->sorted_in_ram = text_->report.symbols == alphabet::integers;
    if (notes_->sorted_in_ram) return write_integer_bwt(*job_, *symbols_, bwt, isa_samples, generation);
    if (notes_->circular) return bwt::write_circular_bwt(*job_, *symbols_, bwt, isa_samples, generation);
    bwt::write_bwt(*job_, *symbols_, bwt, isa_samples, generation);
}

void inputs::use(const std::function<void(const plcp::input&)>& work) {
    if (!bwt_) return work(from_text());
    try {
        work(from_bwt());
    } catch (const input_error& first_refusal) {
        if (!bwt_->newline) throw;
        using format::final_newline;
        format::bwt_options other = asked_->bwt_form;
        other.newline = bwt_->newline == final_newline::keep ? final_newline::drop : final_newline::keep;
        try {
            open_bwt(other);
            work(from_bwt());
        } catch (const input_error&) {
            throw input_error(first_refusal);
        }
    }
}

plcp::input inputs::from_bwt() const {
    plcp::input from{bwt_->symbols, symbols_, {}, shape()};
    if (samples_) from.positions = *samples_;
    return from;
}

plcp::input inputs::from_text() {
    const std::shared_ptr<io::file> bwt = io::open_temporary(*job_), samples = io::open_temporary(*job_);
    write_bwt(*bwt, *samples);
    return {format::open_any_int_vector(format::renamed(bwt, "the BWT of " + symbols_->name())), symbols_,
            format::open_isa_samples(samples), shape()};
}

plcp::string_shape inputs::shape() const {
    return notes_->circular ? plcp::string_shape::circular : plcp::string_shape::linear;
}

}  // namespace plcp_em::cli
