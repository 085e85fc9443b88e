#include "format/corpus/json_lines.hpp"

#include "format/corpus/characters.hpp"
#include "format/file_kind.hpp"
#include "format/text/byte_vectors.hpp"

namespace plcp_em::format {
namespace {

/// What is wrong with a line, and what to do about it.
struct bad_line : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class json_scanner {
  public:
    json_scanner(stream_reader& in, const text_options& how, std::string_view new_field, document_writer& out)
        : in_(&in), how_(&how), new_field_(new_field), out_(&out) {}

    u64 read_all() {
        u64 bad_lines = 0;
        for (in_->accept(byte_order_mark); in_->next() != stream_reader::end_of_file; ++line_) {
            try {
                read_line();
            } catch (const bad_line& cause) {
                if (!how_->pass_bad_lines)
                    throw input_error(place() + cause.what() + ", or give `text_options::pass_bad_lines`");
                ++bad_lines;
                out_->take_back();
                while (!accept_line_end()) in_->drop(std::min(as_chars(in_->peek()).find('\n'), in_->peek().size()));
            }
        }
        return bad_lines;
    }

  private:
    std::string place() const { return in_->name() + ": line " + std::to_string(line_) + ": "; }
    [[noreturn]] void refuse(const std::string& expected) const {
        const int next = in_->next();
        throw bad_line("is no object of JSON on one line: " +
                       (next == '\n' || next == stream_reader::end_of_file
                            ? "it ends"
                            : describe_byte(static_cast<u8>(next)) + " stands") +
                       " where " + expected + " should; repair or remove it");
    }

    bool accept(char wanted) const {
        const bool is_next = in_->next() == wanted;
        if (is_next) in_->drop(1);
        return is_next;
    }
    bool accept_line_end() const { return accept('\n') || in_->next() == stream_reader::end_of_file; }
    void skip_blanks() const {
        while (accept(' ') || accept('\t') || accept('\r')) {
        }
    }
    bool accept_token(char wanted) const {
        skip_blanks();
        return accept(wanted);
    }
    void expect(char wanted) const {
        if (!accept_token(wanted)) refuse(describe_byte(static_cast<u8>(wanted)));
    }

    /// Shows what a string stands for, from behind its first quote on.
    template <class t_take>
    void read_string(t_take take) const {
        for (int next = 0; (next = in_->next()) != '"';) {
            if (next == '\\') {
                const std::optional<escape> found = decode_escape(in_->peek(max_stored_character_bytes));
                if (!found) refuse("a whole escape");
                take(const_bytes(found->utf8.data(), found->size));
                in_->drop(found->stored_bytes);
                continue;
            }
            if (next < ' ' && next != 0) refuse("an escape or the string's end");
            const const_bytes some = in_->peek();
            const size_t count = std::max<size_t>(
                count_leading(some, [](auto each) { return (each >= ' ') & (each != '"') & (each != '\\'); }), 1);
            take(some.first(count));
            in_->drop(count);
        }
        in_->drop(1);
    }

    /// Enough of it to tell it from the fields that matter.
    const std::string& read_key() {
        const size_t enough = std::max(how_->field.size(), new_field_.size()) + 1;
        key_.clear();
        expect('"');
        read_string([&](const_bytes some) { key_ += as_chars(some).substr(0, enough - key_.size()); });
        expect(':');
        return key_;
    }

    void skip_digits() const {
        const u64 start = in_->offset();
        while (in_->next() >= '0' && in_->next() <= '9') in_->drop(1);
        if (in_->offset() == start) refuse("a value or a digit");
    }
    void skip_scalar() const {
        if (accept('"')) return read_string([](const_bytes) {});
        for (const std::string_view word : {"true", "false", "null", "NaN", "Infinity", "-Infinity"}) {
            if (in_->next() == word[0] && in_->accept(word)) return;
        }
        accept('-');
        if (!accept('0')) skip_digits();
        if (accept('.')) skip_digits();
        if (!accept('e') && !accept('E')) return;
        if (!accept('+')) accept('-');
        skip_digits();
    }
    void skip_value() {
        std::string closers;
        do {
            if (!closers.empty() && closers.back() == '}') read_key();
            if (const char closer = accept_token('{') ? '}' : accept('[') ? ']' : '\0'; closer == 0) {
                skip_scalar();
            } else if (closers.size() + 1 == max_json_depth) {
                throw bad_line("is nested more than " + std::to_string(max_json_depth) + " deep; remove it");
            } else if (!accept_token(closer)) {
                closers += closer;
                continue;
            }
            for (; !closers.empty() && !accept_token(','); closers.pop_back()) expect(closers.back());
        } while (!closers.empty());
    }

    /// Of a field that stands twice, the last counts.
    void read_line() {
        const u64 start = in_->offset();
        while (in_->accept(byte_order_mark)) {
        }  // files are joined with `cat`
        skip_blanks();
        if (accept_line_end()) return;
        expect('{');
        const char* fault = "is missing";
        u64 text_start = 0, text_end = 0, values_end = 0;
        for (bool has_more = !accept_token('}'); has_more; has_more = accept_token(',') || (expect('}'), false)) {
            const bool is_text = read_key() == how_->field;
            if (!new_field_.empty() && key_ == new_field_)
                throw input_error(place() + "has the field '" + key_ +
                                  "' already; give the file that it was made from");
            if (is_text) fault = accept_token('"') ? nullptr : "is no string";
            if (is_text && fault == nullptr) {
                out_->take_back();
                text_start = in_->offset();
                read_string([&](const_bytes some) { out_->put(some); });
                text_end = in_->offset() - 1;
            } else {
                skip_value();
            }
            values_end = in_->offset();
        }
        if (fault != nullptr)
            throw bad_line("the field '" + how_->field + "' " + fault + "; name another with `text_options::field`");
        skip_blanks();
        if (!accept_line_end()) refuse("the line's end");
        out_->add({start - last_end_, text_start - start, text_end - text_start, values_end - text_end,
                   in_->offset() - values_end},
                  1);
        last_end_ = in_->offset();
    }

    stream_reader* in_;
    const text_options* how_;
    std::string_view new_field_;
    document_writer* out_;
    std::string key_;
    u64 line_ = 1, last_end_ = 0;
};

}  // namespace

u64 read_json_lines(stream_reader& in, const text_options& how, std::string_view new_field, document_writer& out) {
    return json_scanner(in, how, new_field, out).read_all();
}

}  // namespace plcp_em::format
