// What the first reading of a corpus leaves: its text, and where each document lies in its file.
#pragma once

#include <array>

#include "format/spool.hpp"
#include "io/scratch/stream.hpp"

namespace plcp_em::format {

/// The bytes of a file from the end of one document to the end of the next, in their order.
struct document {
    u64 gap = 0;     ///< They belong to no document.
    u64 head = 0;    ///< Of a line of JSON, up to its text.
    u64 stored = 0;  ///< The text, as the file holds it.
    u64 tail = 0;    ///< Of a line of JSON, up to the end of its last value.
    u64 rest = 0;    ///< Up to and with the line's end or the separator.

    u64 symbols = 0;  ///< Of the text.

    u64 size_bytes() const { return gap + head + stored + tail + rest; }
};

class document_writer {
  public:
    document_writer(io::job& job, const std::string& name);
    document_writer(const document_writer&) = delete;

    /// Symbols have `symbol_bytes`, which is the same for all.
    void put(const_bytes symbols) {
        text_out_.write(symbols);
        own_bytes_ += symbols.size();
    }
    /// Takes back all that has been put since the last document.
    void take_back();
    /// Takes that as the text of `next`, whose `symbols` it sets.
    void add(document next, unsigned symbol_bytes);
    u64 documents() const { return documents_; }
    /// With a terminator for each document.
    u64 text_bytes() const { return text_bytes_; }

    struct result {
        io::shared_source text, list;
    };
    result finish();

  private:
    spool text_, list_;
    io::writer text_out_, list_out_;
    document last_;
    u64 documents_ = 0, text_bytes_ = 0, own_bytes_ = 0;
};

class document_reader {
  public:
    document_reader(io::job& job, io::shared_source list);

    const document& next();

  private:
    io::shared_source list_;
    io::reader in_;
    document last_;
};

}  // namespace plcp_em::format
