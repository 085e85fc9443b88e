// From the files that the user names to the arrays that the engine takes.
#pragma once

#include <functional>

#include "format/bwt/bwt_file.hpp"
#include "format/spool.hpp"
#include "io/checkpoint/saved_state.hpp"
#include "walk/bwt_arrays.hpp"

namespace plcp_em::api {

/// Shows every file of `from`, for the outputs to keep away from.
void for_each_file(const inputs& from, const std::function<void(const input_file&)>& visit);

/// The files of a BWT that was built from the text. A collection's samples are empty.
struct built_bwt {
    io::shared_source bwt, isa_samples;

    void describe(io::archive& saved) {
        saved.contents(bwt);
        saved.contents(isa_samples);
    }
};

enum class name_use { dropped, kept };

/// The names of a text's records, a line each.
struct record_names {
    io::shared_source lines;
    bool has_both_strands = false;  ///< Whether each record has become two strings.
};

class open_inputs {
  public:
    /// Opens the files, parses what must be parsed, and notes in the job's report what they hold.
    /// `from` must outlive this. It is not copied, since it may list very many files.
    open_inputs(io::job& job, const inputs& from, name_use names = name_use::dropped);
    open_inputs(const open_inputs&) = delete;
    /// A linear text that ends in its terminator.
    open_inputs(io::job& job, format::packed_array text, alphabet symbols);

    const inputs& given() const { return *from_; }
    string_shape shape() const { return from_->shape; }
    alphabet symbols() const { return symbols_; }  ///< Of the text.
    /// The length of the string, with its terminator.
    u64 n() const { return string().size; }
    /// The BWT if there is one, else the text.
    const format::packed_array& string() const { return bwt_ ? bwt_->symbols : *text_; }
    /// As the engine takes them.
    const format::packed_array& text() const { return *text_; }
    const format::packed_array& bwt() const { return bwt_->symbols; }
    /// Shows all that the job's result follows from, before a BWT is built. A BWT of runs is not unpacked for that.
    void for_each_array(const std::function<void(file_role, const format::packed_array&)>& visit) const;
    /// Of the given ISA samples; 0 without them.
    u64 sample_rate() const;
    bool has_other_readings() const { return bwt_ && bwt_->readings > 1; }
    u64 record_separators() const { return text_file_ ? text_file_->record_separators : 0; }
    const record_names& names() const { return names_; }
    /// Where each of several files ends in the text.
    const std::vector<u64>& file_ends() const { return text_file_->file_ends; }
    bool has_bwt() const { return bwt_.has_value(); }
    /// Whether the engine will have to find the ranks of text positions by itself.
    bool lacks_samples() const {
        return shape() == string_shape::collection || (from_->bwt && !from_->isa && !from_->sa);
    }
    /// Set if `order` has changed the symbols of a text that has no BWT beside it.
    const std::optional<format::byte_codes>& reordering() const { return reordering_; }
    bool is_reordered() const { return reordering_ || (bwt_ && bwt_->reordering); }
    /// The user's byte for each symbol of the BWT, and 0 for the terminator. Throws an `input_error` unless those are
    /// the bytes 1 to 255.
    std::array<u8, 256> letters() const;
    /// Throws an `input_error` unless the input has the shape that `product` needs.
    void require_shape(string_shape needed, const std::string& product) const;
    /// Throws an `input_error` unless the symbols are the user's own, as an sdsl index over `symbols` needs them.
    void require_fit_for_sdsl(alphabet symbols) const;

    /// Takes a collection in scratch for the text, which has no BWT yet.
    void replace_text(format::packed_array strings);
    /// Builds the BWT of the text, and its ISA samples unless those are null. A parsed collection is then gone.
    void write_bwt(io::sink& bwt, io::sink* isa_samples, sdsl_format format);
    /// The same as a step that is saved. Returns the two files, or their copies in the checkpoint.
    built_bwt build_bwt(const std::shared_ptr<io::file>& bwt, const std::shared_ptr<io::file>& isa_samples,
                        sdsl_format format);
    /// Takes that as the BWT.
    void adopt(const built_bwt& files);
    /// Both, in scratch, unless there is a BWT.
    void complete_bwt();

    /// Once there is a BWT.
    walk::bwt_arrays arrays() const { return {bwt_->symbols, text_, positions_, shape()}; }
    /// A BWT's file may be read in several ways, and only a walk tells which is right. This returns to the reading in
    /// which an earlier run has saved.
    void resume_reading();
    /// Takes the next reading, and drops all that is saved of this one. If there is none, it throws an `input_error`
    /// with the first failure.
    void give_up_reading(const std::string& failure);
    void accept_reading();
    /// Frees the disk of a text and samples in scratch.
    void keep_only_bwt();

  private:
    /// The spelled copy of a parsed collection is all that the sort reads, and the engine can do with the BWT alone.
    void free_parsed_collection();
    io::describer reading_state();
    void open_positions();
    void open_text(name_use names);
    void parse_text(name_use names);
    void become_collection();
    void reorder_text();
    void read_bwt(size_t reading);
    /// Returns false if the file makes no sense in this reading.
    bool try_reading(size_t reading);
    void settle_reading();
    void tell_warnings();
    io::shared_source open(const input_file& file) const;
    format::packed_array open_cached(const input_file& file) const;

    io::job* job_;
    std::optional<inputs> own_;  // stands in for the caller's, if the shape has changed
    const inputs* from_;
    alphabet symbols_ = alphabet::bytes;

    std::optional<format::text_file> text_file_;
    std::optional<format::packed_array> text_;
    record_names names_;
    std::string text_name_;  // once its BWT is built
    std::optional<format::byte_codes> reordering_;
    format::seekable_file bwt_source_;
    std::optional<format::bwt_file> bwt_;
    walk::known_positions positions_;
    size_t reading_ = 0;
    std::string first_failure_;
    size_t bwt_report_ = 0;  // its place among the report's files
};

}  // namespace plcp_em::api
