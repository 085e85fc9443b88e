// Inputs that are read at any offset. What is parsed, unpacked or piped is first copied to scratch.
#pragma once

#include "format/byte_stream.hpp"
#include "io/files/file.hpp"

namespace plcp_em::format {

/// A copy in scratch of an input whose size is not known beforehand. It is refused as soon as it outgrows the disk or
/// `max_bytes`, which stands for the limit on symbols.
class spool final : public io::sink {
  public:
    spool(io::job& job, std::string name, u64 max_bytes);

    void append(const_bytes data) override;
    /// Shows the chunks of `from` to `convert`, which appends here, on the caller's thread. Other threads read, unpack
    /// and write meanwhile.
    void fill(byte_stream& from, const std::function<void(const_bytes)>& convert);
    u64 size() const { return size_; }
    /// Takes back all behind the first `size` bytes.
    void rewind(u64 size) { size_ = size; }
    /// Messages call it by the input's name.
    io::shared_source contents() const;

  private:
    /// Some chunks that are on their way in, and what was made of those that were here before.
    struct slot {
        io::buffer<u8> read, made;
        size_t read_bytes = 0, made_bytes = 0;
        u64 offset = 0;  // of `made` in the file
    };
    void write_out(slot& full) const;

    io::job* job_;
    std::string name_;
    u64 max_bytes_, size_ = 0, room_bytes_ = 0;
    slot* open_ = nullptr;  // takes the appends, if there is one
    std::shared_ptr<io::file> file_;
};

enum class packing {
    as_it_is,   ///< Byte for byte.
    by_content  ///< Unpacked if it is compressed.
};

struct seekable_file {
    io::shared_source source;
    std::string compression = {};  ///< Empty if it had none.

    origin from() const { return {source->name(), compression}; }
};

/// `symbol_bytes` is the most that a symbol takes in this file; 0 if only its header can tell. `as_it_is` is the
/// option that messages name for that packing.
seekable_file open_seekable(io::job& job, const input_file& input, packing how, u64 symbol_bytes = 0,
                            const char* as_it_is = "`bwt_options::format = raw`");

/// For plcp-em's own files. Their first bytes may look like anything, so only a name such as x.gz has them unpacked.
io::shared_source open_own_file(io::job& job, const input_file& input);

}  // namespace plcp_em::format
