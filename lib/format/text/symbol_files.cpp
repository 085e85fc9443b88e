#include "format/text/symbol_files.hpp"

#include "format/file_kind.hpp"
#include "format/spool.hpp"
#include "format/text/npy.hpp"
#include "format/text/warnings.hpp"
#include "format/views.hpp"
#include "io/job.hpp"

namespace plcp_em::format {
namespace {

using std::to_string;

packed_array open_raw(const io::shared_source& file, unsigned symbol_bytes) {
    if (file->size() % symbol_bytes != 0) {
        throw input_error(file->name() + ": its " + to_string(file->size()) + " bytes are no whole number of " +
                          to_string(symbol_bytes) +
                          "-byte symbols; check `text_options::format`, and that the file is complete");
    }
    return {file, 0, file->size() / symbol_bytes, 8 * symbol_bytes};
}

/// Looks at up to `chunk_bytes` symbols.
std::optional<u64> find_in_chunk(array_reader& in, unsigned width, u64 first, u64 end, u64 symbol) {
    std::optional<u64> found;
    if (width == 8) {
        const size_t at = as_chars(in.bytes_from(first, end)).find(static_cast<char>(symbol));
        return at == std::string_view::npos ? found : first + at;
    }
    in.for_each(first, end, [&](u64 position, u64 value) {
        if (value == symbol && !found) found = position;
    });
    return found;
}

void refuse_overlong(const packed_array& text) {
    if (text.size < io::max_symbols) return;
    throw input_error(text.name() + ": holds " + to_string(text.size) +
                      " symbols, which with the terminator is past the limit of 2^44; split the text");
}

npy_array open_npy_as(io::job& job, const io::shared_source& file, text_format named) {
    npy_array array = open_npy(job, file);
    if (symbol_bytes_of(named) > 1 && array.values.width != 8 * symbol_bytes_of(named)) {
        throw input_error(file->name() + ": is a NumPy array of " + to_string(array.values.width) +
                          "-bit integers, not " + name_of(named) + "; leave out `text_options::format`");
    }
    return array;
}

/// Opens the files of a text one after the other. In a collection a 0 then ends each string, and trades places with
/// the separator.
class symbol_reader {
  public:
    symbol_reader(io::job& job, const inputs& how)
        : job_(&job), how_(&how), separator_(how.text_form.separator.value_or(0)) {}

    text_file open(const input_file& input) {
        const text_options& form = how_->text_form;
        const text_format named = format_of(input, form);
        const bool is_literal = form.format == text_format::raw;
        const seekable_file file =
            open_seekable(*job_, input, is_literal || form.no_unpack ? packing::as_it_is : packing::by_content,
                          symbol_bytes_of(named),
                          named == text_format::raw ? "`text_options::format = raw`" : "`text_options::no_unpack`");
        // A NumPy header is never taken for symbols, unless the user asks for every byte.
        const bool has_header =
            !is_literal && named != text_format::int_vector && starts_like_npy(head_of(*file.source, npy_magic.size()));
        const text_format format = has_header ? text_format::npy : named;
        bool is_in_doubt = false;
        std::optional<u64> rows;
        text_file text{{}};
        if (format == text_format::int_vector) {
            text.symbols = open_any_int_vector(file.source, how_->fixed_width.value_or(8));
        } else if (format == text_format::npy) {
            const npy_array array = open_npy_as(*job_, file.source, named);
            text.symbols = array.values;
            rows = array.rows;
        } else {
            is_in_doubt = format == text_format::raw
                              ? !is_literal && warn_about_raw_text(*job_, file, *how_)
                              : warn_about_raw_integers(*job_, file, symbol_bytes_of(format), *how_);
            text.symbols = open_raw(file.source, symbol_bytes_of(format));
            if (format == text_format::raw) text.raw_bytes = file.from();
        }
        refuse_overlong(text.symbols);
        text.first_zero = find_symbol(*job_, text.symbols, 0);
        text.had_terminator = format == text_format::int_vector && text.first_zero == text.symbols.size - 1;
        if (text.had_terminator) {
            --text.symbols.size;
            text.first_zero.reset();
        }
        if (format == text_format::int_vector) warn_about_vector_text(*job_, text, *how_);
        note_text(*job_, input, file.compression, {format, text.kind(), false, rows.value_or(0), text.symbols.size});
        if (has_rows_.value_or(rows.has_value()) != rows.has_value())
            throw input_error(text.symbols.name() +
                              ": of this file and those before it, only some have rows; give all one shape");
        has_rows_ = rows.has_value();
        if (rows) return {end_rows(text.symbols, *rows)};
        if (how_->shape != string_shape::collection) return text;
        if (format == text_format::raw && !is_literal && !is_in_doubt && !text.first_zero && !form.separator)
            warn_about_one_string(text.symbols);
        const packed_array strings = end_strings(text);
        const bool shifts = strings.size > all_symbols(text).size && &input != &how_->text.back() && !is_in_doubt;
        if (shifts && unended_.size() < io::job::max_warnings) unended_.push_back(strings.name());
        return {strings};
    }

    /// Takes what `open` has returned, for all files together.
    text_file finish(text_file whole) const {
        if (how_->shape != string_shape::collection || has_rows_.value_or(false)) return whole;
        for (const std::string& name : has_separator_ ? unended_ : std::vector<std::string>()) {
            job_->warn(
                name + ": does not end in the separator " + to_string(separator_) + ", so one is added, and all " +
                "later positions are one more than in the files laid end to end; end the file with it, or join " +
                "the files if a string goes on in the next");
        }
        if (!has_separator_ && (how_->text_form.separator || whole.kind() == alphabet::integers)) {
            job_->warn(whole.symbols.name() + ": has no separator " + to_string(separator_) + " to end a string, so " +
                       (how_->text.size() == 1 ? "it" : "each file") +
                       " is taken as one; name the right one with `text_options::separator`");
        }
        if (!has_other_zero_) return whole;
        require_room_for_terminator(*job_, whole.symbols, separator_);
        whole.symbols = raised_above_separator(whole.symbols, separator_);
        return whole;
    }

  private:
    packed_array end_rows(const packed_array& symbols, u64 rows) const {
        if (how_->shape != string_shape::collection || how_->text_form.separator) {
            throw input_error(symbols.name() + ": is a NumPy array of two dimensions; for a string in each row, give " +
                              "`inputs::shape = collection`" +
                              (how_->text_form.separator ? " and no `text_options::separator`" : "") +
                              ", or else save array.ravel()");
        }
        require_room_for_terminator(*job_, symbols);
        packed_array strings = with_row_ends(plus_one(symbols), rows);
        refuse_overlong(strings);
        return strings;
    }

    packed_array end_strings(const text_file& text) {
        packed_array symbols = text.symbols;
        if (separator_ > low_mask(symbols.width)) {
            throw input_error(
                symbols.name() + ": its symbols of " + to_string(symbols.width) + " bits cannot be the separator " +
                to_string(separator_) +
                "; check `text_options::separator`, and name the symbols' size with `text_options::format`");
        }
        if (separator_ == 0) {
            has_separator_ = has_separator_ || text.first_zero || text.had_terminator;
        } else {
            has_separator_ = has_separator_ || find_symbol(*job_, symbols, separator_);
            has_other_zero_ = has_other_zero_ || text.first_zero;
            symbols = with_zero_swapped(symbols, separator_);
        }
        return symbols.size > 0 && symbols.at(symbols.size - 1) == 0 ? symbols : with_terminator(symbols);
    }

    /// Of several files, each may well be one string, unless it has lines. One warning speaks for all.
    void warn_about_one_string(const packed_array& symbols) {
        const bool is_alone = how_->text.size() == 1;
        if (has_warned_ || !(is_alone || find_symbol(*job_, symbols, '\n') || find_symbol(*job_, symbols, '\r')))
            return;
        has_warned_ = true;
        job_->warn(symbols.name() + ": has no 0 to end a string, so it is taken as one" +
                   (is_alone ? "" : ", as is each such file") +
                   "; give `text_options::format = lines` for a string on each line, or `text_options::format = raw`");
    }

    io::job* job_;
    const inputs* how_;
    u64 separator_;
    bool has_separator_ = false, has_other_zero_ = false, has_warned_ = false;
    std::optional<bool> has_rows_;
    std::vector<std::string> unended_;  // the files to which a last separator was added
};

/// One after the other, and so one open at a time.
text_file join_symbols(io::job& job, const inputs& how, symbol_reader& files, const std::string& name) {
    text_file whole{{}};
    std::optional<spool> joined;
    io::writer out(job.memory(), chunk_bytes);
    io::bit_writer bits(out);
    for (const input_file& input : how.text) {
        const text_file part = files.open(input);
        const packed_array& symbols = part.symbols;
        if (!joined) {
            whole.symbols.width = symbols.width;
            out.open(joined.emplace(job, name, io::max_symbols / 8 * symbols.width));
        } else if (symbols.width != whole.symbols.width) {
            throw input_error(symbols.name() + ": has symbols of " + to_string(symbols.width) +
                              " bits, and the files before it of " + to_string(whole.symbols.width) +
                              "; give all one width");
        }
        if (!whole.first_zero && part.first_zero) {
            whole.first_zero = whole.symbols.size + *part.first_zero;
            whole.raw_bytes = part.raw_bytes;
        }
        whole.file_ends.push_back(whole.symbols.size += symbols.size);
        array_reader(job, symbols, chunk_bytes).scan(0, symbols.size, [&](u64, u64 symbol) {
            bits.put(symbol, symbols.width);
        });
    }
    bits.finish();
    out.flush();
    whole.symbols.source = joined->contents();
    refuse_overlong(whole.symbols);
    return whole;
}

}  // namespace

unsigned symbol_bytes_of(text_format format) {
    switch (format) {
        case text_format::int_vector:
        case text_format::npy:
            return 0;
        case text_format::uint16:
            return 2;
        case text_format::uint32:
            return 4;
        case text_format::uint64:
            return 8;
        default:
            return 1;
    }
}

text_file open_symbol_files(io::job& job, const inputs& how, const std::string& name) {
    symbol_reader files(job, how);
    return files.finish(how.text.size() == 1 ? files.open(how.text[0]) : join_symbols(job, how, files, name));
}

std::optional<u64> find_symbol(io::job& job, const packed_array& text, u64 symbol) {
    job.begin_phase("scan text", text.size);
    const split_scan scan(job, text.size);
    std::vector<std::optional<u64>> found(scan.parts());
    scan.run([&](unsigned part, u64 first, u64 end) {
        array_reader in(job.memory(), text, chunk_bytes);
        for (; first < end && !found[part]; first += chunk_bytes) {
            found[part] = find_in_chunk(in, text.width, first, std::min(first + chunk_bytes, end), symbol);
            job.advance(chunk_bytes);
        }
    });
    const auto earliest =
        std::find_if(found.begin(), found.end(), [](std::optional<u64> each) { return each.has_value(); });
    return earliest == found.end() ? std::nullopt : *earliest;
}

void require_room_for_terminator(io::job& job, const packed_array& text, u64 separator) {
    constexpr u64 largest = ~u64{0};
    if (text.width < 64 || separator == largest || !find_symbol(job, text, largest)) return;
    throw input_error(text.name() +
                      ": holds both 0 and 2^64 - 1, which leaves no room for the terminator below them; " +
                      "renumber the symbols");
}

}  // namespace plcp_em::format
