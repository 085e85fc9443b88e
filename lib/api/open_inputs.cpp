#include "api/open_inputs.hpp"

#include "bwt/alphabets/spelled_text.hpp"
#include "bwt/transform.hpp"
#include "format/byte_order.hpp"
#include "format/file_kind.hpp"
#include "format/spool.hpp"
#include "format/text/sequence_parser.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/files/disk_space.hpp"
#include "io/files/file.hpp"
#include "io/job.hpp"

namespace plcp_em::api {
namespace {

void refuse_conflicts(const inputs& from) {
    const bwt_options& form = from.bwt_form;
    if (from.text.empty() && !from.bwt) throw input_error("there is no input; name a text or a BWT");
    if (from.cached_as && from.text.size() > 1)
        throw input_error(from.text[1].name + ": a cache has one text; name one");
    if (from.fixed_width && (*from.fixed_width < 1 || *from.fixed_width > 64)) {
        throw input_error("an int_vector cannot have the width " + std::to_string(*from.fixed_width) +
                          "; give 1 to 64");
    }
    if (!from.bwt && (from.isa || from.sa)) {
        throw input_error((from.isa ? from.isa : from.sa)->name + ": is of use only beside its BWT; name that too");
    }
    if (from.shape == string_shape::collection && form.primary) {
        throw input_error(from.bwt.value_or(input_file{"the BWT"}).name +
                          ": a primary rank is that of one string; leave out `inputs::shape = collection`");
    }
    if (form.run_lengths &&
        (!from.bwt || (form.format != bwt_format::by_content && form.format != bwt_format::heads))) {
        throw input_error(form.run_lengths->name +
                          ": is of use only beside the heads of its runs; name those as the BWT");
    }
    if (!from.bwt || !(form.terminator || form.primary)) return;
    if (form.terminator && form.primary) {
        throw input_error(from.bwt->name + ": a terminator and a primary rank exclude each other; give one");
    }
    if (from.shape == string_shape::circular) {
        throw input_error(from.bwt->name + ": the string is circular, but the BWT has a terminator; check both");
    }
}

void require_records(const inputs& from) {
    if (from.text.empty())
        throw input_error(from.bwt->name +
                          ": a BWT holds no names; give its text too, or leave out `plcp_outputs::names`");
    const text_format named = format::format_of(from.text[0], from.text_form);
    if (!from.cached_as && (named == text_format::fasta || named == text_format::fastq)) return;
    throw input_error(from.text[0].name +
                      ": is not read as FASTA or FASTQ, so its strings have no names; leave out `plcp_outputs::names`");
}

/// Scratch takes a byte a symbol or more, so a shorter job stays near the RAM that is promised.
void warn_about_scratch_dir(io::job& job, u64 n) {
    if (n < 8 * mib || !io::is_in_ram(job.scratch_dir())) return;
    job.warn(job.scratch_dir() +
             ": lies in RAM (tmpfs), so scratch takes RAM there beyond the budget; name a folder on a disk as "
             "`options::scratch_dir`");
}

void require_bytes(const format::packed_array& symbols) {
    if (symbols.width == 8) return;
    throw input_error(symbols.name() + ": holds integers or zero bytes, and this index is over the bytes 1 to 255; " +
                      "build one over an integer alphabet with sdsl::construct_em");
}

}  // namespace

void for_each_file(const inputs& from, const std::function<void(const input_file&)>& visit) {
    const auto show = [&](const input_file& file) { visit(from.cached_as ? file : format::identify(file)); };
    std::for_each(from.text.begin(), from.text.end(), show);
    for (const std::optional<input_file>& other : {from.bwt, from.isa, from.sa, format::run_lengths_of(from)}) {
        if (other) show(*other);
    }
}

open_inputs::open_inputs(io::job& job, const inputs& from, name_use names)
    : job_(&job), from_(&from), symbols_(from.cached_as.value_or(alphabet::bytes)) {
    if (from_->text_form.format == text_format::jsonl) become_collection();
    refuse_conflicts(*from_);
    if (names == name_use::kept) require_records(*from_);
    if (from_->bwt && from_->cached_as) {
        bwt_ = format::bwt_file{open_cached(*from_->bwt)};
    } else if (from_->bwt) {
        const bool as_it_is = from_->bwt_form.format == bwt_format::raw;
        bwt_source_ =
            format::open_seekable(job, *from_->bwt, as_it_is ? format::packing::as_it_is : format::packing::by_content);
        read_bwt(0);
    }
    job.summary().shape = from_->shape;
    if (from_->shape == string_shape::collection && !from_->cached_as && (from_->isa || from_->sa)) {
        throw input_error((from_->isa ? from_->isa : from_->sa)->name +
                          ": is of no use for a collection; leave it out");
    }
    if (!from_->text.empty()) open_text(names);
    if (from_->shape != string_shape::collection) open_positions();
    if (from_->bwt) {
        bwt_report_ = job.summary().files.size();
        job.summary().files.emplace_back();
        settle_reading();
    }
    warn_about_scratch_dir(job, n());
}

open_inputs::open_inputs(io::job& job, format::packed_array text, alphabet symbols)
    : job_(&job), own_(inputs{}), from_(&*own_), symbols_(symbols), text_(std::move(text)) {}

io::shared_source open_inputs::open(const input_file& file) const {
    return from_->cached_as ? io::open_input(*job_, file) : format::open_own_file(*job_, file);
}

format::packed_array open_inputs::open_cached(const input_file& file) const {
    return format::open_int_vector(open(file), format::vector_type_of(symbols_));
}

void open_inputs::open_positions() {
    std::vector<file_report>& files = job_->summary().files;
    if (from_->isa) {
        const format::isa_samples samples = format::open_isa_or_samples(open(*from_->isa));
        files.push_back({file_role::isa, from_->isa->name, "isa_samples", "", "rate " + std::to_string(samples.rate)});
        positions_ = samples;
    } else if (from_->sa) {
        positions_ = walk::suffix_array{format::open_int_vector(open(*from_->sa), format::vector_type::integers)};
        files.push_back({file_role::sa, from_->sa->name, "int_vector"});
    }
}

void open_inputs::parse_text(name_use names) {
    const auto parse = [&](io::writer* out) {
        text_file_ = bwt_ ? format::open_text_of(*job_, *bwt_, *from_, out) : format::open_text(*job_, *from_, out);
    };
    if (names == name_use::dropped) return parse(nullptr);
    const std::shared_ptr<io::file> lines = io::open_temporary(*job_);
    io::writer out(job_->memory(), 16 * kib, *lines);
    parse(&out);
    out.flush();
    names_ = {format::renamed(lines, text_file_->symbols.name()), text_file_->has_both_strands};
}

void open_inputs::open_text(name_use names) {
    const input_file& file = from_->text[0];
    if (from_->cached_as) {
        text_ = open_cached(file);
        job_->note_text_file({file_role::text, file.name, "int_vector"});
        return;
    }
    parse_text(names);
    symbols_ = text_file_->kind();
    if (from_->bwt) return;
    const bool linear = from_->shape == string_shape::linear;
    text_ = linear ? format::terminated_text(*job_, *text_file_) : format::all_symbols(*text_file_);
    if (text_->size == 0) {
        throw input_error(text_->name() +
                          ": is empty, and a circular string needs a symbol; leave out `inputs::shape = circular`");
    }
    if (!from_->order.empty()) reorder_text();
}

void open_inputs::reorder_text() {
    if (text_->width != 8)
        throw input_error(text_->name() + ": holds integers or zero bytes, but `inputs::order` is for letters");
    const std::optional<u8> terminator = shape() == string_shape::circular ? std::nullopt : std::optional<u8>(0);
    const format::byte_histogram counts = format::histogram_of(*job_, *text_);
    std::string order = from_->order;
    const auto separator = static_cast<char>(format::record_separator);
    if (text_file_->has_records && order.find(separator) == std::string::npos) order.insert(0, 1, separator);
    reordering_ = format::reorder(text_->name(), counts, order, terminator);
    if (reordering_) text_ = format::recoded(*text_, *reordering_);
}

void open_inputs::read_bwt(size_t reading) {
    bwt_ = format::open_bwt(*job_, bwt_source_, *from_, reading);
    if (bwt_->says_collection) become_collection();
}

void open_inputs::become_collection() {
    if (from_->shape != string_shape::linear) return;
    own_ = *from_;
    own_->shape = string_shape::collection;
    from_ = &*own_;
}

void open_inputs::replace_text(format::packed_array strings) {
    become_collection();
    text_file_ = format::text_file{*(text_ = std::move(strings))};
    text_file_->has_records = true;
    symbols_ = text_file_->kind();
}

void open_inputs::settle_reading() {
    job_->summary().files[bwt_report_] = {file_role::bwt, from_->bwt->name, name_of(bwt_->format),
                                          bwt_source_.compression, bwt_->remarks};
    if (text_file_) text_ = format::text_for_bwt(*job_, *text_file_, *bwt_, from_->shape);
    if (bwt_->readings == 1) tell_warnings();
}

void open_inputs::require_shape(string_shape needed, const std::string& product) const {
    if (shape() == needed) return;
    const std::string name = string().name();
    if (needed == string_shape::collection)
        throw input_error(name + ": " + product + " is for a collection; give `inputs::shape = collection`");
    throw input_error(name + ": is " + (shape() == string_shape::circular ? "circular" : "a collection") + ", but " +
                      product + " is of one linear string; build it from the text as that");
}

std::array<u8, 256> open_inputs::letters() const {
    const format::packed_array& symbols = string();
    if (symbols.width != 8 || (from_->bwt ? bwt_->has_zero_letter : symbols_ != alphabet::bytes)) {
        throw input_error(symbols.name() + ": holds integers or zero bytes, and the head of a run is one of the " +
                          "bytes 1 to 255; renumber the symbols");
    }
    return format::letters_of(from_->bwt ? bwt_->reordering : reordering_);
}

void open_inputs::for_each_array(const std::function<void(file_role, const format::packed_array&)>& visit) const {
    if (bwt_ && !bwt_source_.source) visit(file_role::bwt, bwt_->symbols);
    for (const io::shared_source& file : {bwt_source_.source, bwt_ ? bwt_->run_lengths : nullptr}) {
        if (file) visit(file_role::bwt, {file, 0, file->size(), 8});
    }
    if (text_) visit(file_role::text, *text_);
    if (const auto* samples = std::get_if<format::isa_samples>(&positions_)) visit(file_role::isa, samples->ranks);
    if (const auto* array = std::get_if<walk::suffix_array>(&positions_)) visit(file_role::sa, array->positions);
}

u64 open_inputs::sample_rate() const {
    const auto* samples = std::get_if<format::isa_samples>(&positions_);
    return samples != nullptr ? samples->rate : 0;
}

void open_inputs::tell_warnings() {
    for (const std::string& warning : std::exchange(bwt_->warnings, {}))
        job_->warn(bwt_->symbols.name() + ": " + warning);
}

void open_inputs::require_fit_for_sdsl(alphabet symbols) const {
    if (text_file_ && symbols == alphabet::bytes) require_bytes(text_file_->symbols);
    if (text_file_ && !bwt_ && shape() == string_shape::linear) format::refuse_zeros(*job_, *text_file_);
    if (bwt_ && symbols == alphabet::bytes) require_bytes(bwt_->symbols);
    if (text_ && symbols == alphabet::bytes) require_bytes(*text_);
    if (is_reordered()) {
        throw input_error(string().name() + ": is not sorted by byte value, as the symbols of an sdsl index " +
                          "are; build the index from the text");
    }
}

void open_inputs::write_bwt(io::sink& bwt, io::sink* isa_samples, sdsl_format format) {
    if (shape() == string_shape::collection) {
        format::packed_array text = *text_;
        free_parsed_collection();
        return bwt::transform_collection(*job_, std::move(text), symbols_, bwt, format);
    }
    if (symbols_ == alphabet::integers)
        return bwt::transform_integers(*job_, *text_, shape(), bwt, isa_samples, format);
    if (shape() == string_shape::circular) return bwt::transform_circular(*job_, *text_, bwt, isa_samples, format);
    bwt::transform_linear(*job_, *text_, bwt, isa_samples, format);
}

void open_inputs::free_parsed_collection() {
    if (shape() == string_shape::collection && text_file_ && text_file_->has_records) keep_only_bwt();
}

built_bwt open_inputs::build_bwt(const std::shared_ptr<io::file>& bwt, const std::shared_ptr<io::file>& isa_samples,
                                 sdsl_format format) {
    text_name_ = text_->name();
    const auto files = io::resumable<built_bwt>(*job_, "bwt", [&] {
        write_bwt(*bwt, isa_samples.get(), format);
        return built_bwt{bwt, isa_samples};
    });
    free_parsed_collection();
    return *files;
}

void open_inputs::adopt(const built_bwt& files) {
    bwt_ = format::bwt_file{format::open_any_int_vector(format::renamed(files.bwt, "the BWT of " + text_name_))};
    if (shape() != string_shape::collection) positions_ = format::open_isa_samples(files.isa_samples);
}

void open_inputs::complete_bwt() {
    if (!bwt_) adopt(build_bwt(io::open_temporary(*job_), io::open_temporary(*job_), sdsl_format::v3));
}

io::describer open_inputs::reading_state() {
    return [this](io::archive& saved) { saved.numbers(reading_); };
}

void open_inputs::resume_reading() {
    if (!has_other_readings() || !io::saved_state(*job_, "reading", reading_state()).load()) return;
    job_->note_resumed();
    try_reading(reading_);
}

void open_inputs::give_up_reading(const std::string& failure) {
    if (first_failure_.empty()) first_failure_ = failure + bwt_->doubts;
    for (const size_t readings = bwt_->readings; ++reading_ < readings;) {
        if (!try_reading(reading_)) continue;
        if (job_->saves() != nullptr) job_->saves()->replace_all("reading", reading_state());
        return;
    }
    io::clear_checkpoint(*job_);
    throw input_error(first_failure_);
}

void open_inputs::accept_reading() {
    bwt_->readings = 1;
    tell_warnings();
}

bool open_inputs::try_reading(size_t reading) {
    try {
        read_bwt(reading);
        settle_reading();
        return true;
    } catch (const input_error&) {  // such as a newline that `inputs::order` does not list
        return false;
    }
}

void open_inputs::keep_only_bwt() {
    text_file_.reset();
    text_.reset();
    positions_ = {};
}

}  // namespace plcp_em::api
