// Files of documents, read as one collection: JSON lines, lines, or tokens with a separator.
#pragma once

#include "format/corpus/documents.hpp"
#include "format/corpus/stream_reader.hpp"
#include "format/text/npy.hpp"
#include "plcp_em/inputs.hpp"

namespace plcp_em::format {

struct corpus_file {
    /// Tells the format, and reads nothing but a NumPy header. Throws an `input_error` unless it is one of documents.
    corpus_file(io::job& job, const input_file& file, const text_options& how);

    bool has_characters() const { return format == text_format::jsonl || format == text_format::lines; }

    stream_reader in;
    text_format format;
    unsigned symbol_bytes = 1;
    std::optional<npy_layout> npy;
};

/// What a file has held.
struct file_totals {
    u64 documents, text_bytes, bad_lines;  ///< `text_bytes` counts the terminators.
    u64 checksum;
};

/// What stands for the bytes of a text that holds NUL.
enum class nul_codes {
    raised,  ///< Each byte plus one, in 16 bits.
    narrow   ///< Only those below an unused byte are raised, so that 8 bits do unless all occur.
};

struct corpus {
    packed_array text;            ///< A 0 ends each document. Tokens below the separator are one larger.
    io::shared_source documents;  ///< For a `document_reader`.
};

class corpus_reader {
  public:
    corpus_reader(io::job& job, const std::string& name, const text_options& how)
        : job_(&job), how_(&how), out_(job, name) {}

    /// A file of JSON lines must not have `new_field`, unless that is empty.
    file_totals read(corpus_file& file, std::string_view new_field = {});
    corpus finish(nul_codes codes);

  private:
    void read_lines(stream_reader& in);
    void read_tokens(corpus_file& file);

    io::job* job_;
    const text_options* how_;
    document_writer out_;
    unsigned symbol_bytes_ = 0;  // until the first file
    bool has_characters_ = false, has_separator_ = false;
};

}  // namespace plcp_em::format
