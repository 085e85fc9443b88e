#include "format/text/npy.hpp"

#include <charconv>

#include "format/byte_stream.hpp"
#include "format/file_kind.hpp"
#include "format/views.hpp"
#include "io/job.hpp"

namespace plcp_em::format {
namespace {

using std::to_string;

/// NumPy itself loads none that is longer than 10,000 bytes.
constexpr u64 max_header_bytes = 64 * kib;
constexpr size_t max_shown_bytes = 40;

class npy_header {
  public:
    explicit npy_header(const io::source& file) : name_(file.name()) {
        const std::string head = head_of(file, npy_magic.size() + 2 + sizeof(u32));
        if (!starts_like_npy(head))
            refuse("has no NumPy header", "for raw integers, give `text_options::format = uint16`, uint32 or uint64");
        if (head.size() < npy_magic.size() + 2 + sizeof(u32)) refuse_damaged("is cut off in its header");
        const unsigned version = static_cast<u8>(head[npy_magic.size()]);
        if (version < 1 || version > 3)
            refuse("has version " + to_string(version) + " of the .npy format, not 1 to 3", "save it again");
        u64 length = 0;
        const size_t length_bytes = version == 1 ? sizeof(u16) : sizeof(u32);
        std::memcpy(&length, &head[npy_magic.size() + 2], length_bytes);
        data_offset_ = npy_magic.size() + 2 + length_bytes + length;
        if (length > max_header_bytes || data_offset_ > file.size()) refuse_damaged("is cut off in its header");
        text_ = head_of(file, data_offset_).substr(data_offset_ - length);
        text_.erase(
            std::remove_if(text_.begin(), text_.end(), [](char c) { return is_white_space(static_cast<u8>(c)); }),
            text_.end());
        std::replace(text_.begin(), text_.end(), '"', '\'');
    }

    u64 data_offset() const { return data_offset_; }

    /// A key's value: a string without its quotes, a tuple without its brackets, or for a list just "[".
    std::string value_of(const std::string& key) const {
        const std::string label = "'" + key + "':";
        const size_t found = text_.find(label), begin = found + label.size();
        if (found != std::string::npos && begin < text_.size()) {
            if (text_[begin] == '[') return "[";
            const size_t end = text_.find(text_[begin] == '(' ? ')' : '\'', begin + 1);
            if (end != std::string::npos) return text_.substr(begin + 1, end - begin - 1);
        }
        refuse_damaged("has no '" + key + "' in its header");
    }

    bool is_in_fortran_order() const { return text_.find("'fortran_order':True") != std::string::npos; }

    [[noreturn]] void refuse(const std::string& cause, const std::string& remedy) const {
        throw input_error(name_ + ": " + cause + "; " + remedy);
    }
    [[noreturn]] void refuse_damaged(const std::string& cause) const {
        refuse("is a NumPy file that " + cause, "save or fetch it again");
    }

  private:
    std::string name_, text_;
    u64 data_offset_ = 0;
};

std::string printable(const std::string& value) {
    std::string shown = value.substr(0, max_shown_bytes);
    std::replace_if(
        shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    return shown;
}

std::string type_of(const npy_header& header) {
    std::string type = header.value_of("descr");
    const auto is_among = [](char c, std::string_view allowed) { return allowed.find(c) != std::string_view::npos; };
    if (type.size() != 3 || !is_among(type[0], "<>|=") || !is_among(type[1], "ui") || !is_among(type[2], "1248")) {
        header.refuse("is a NumPy array of " + (type == "[" ? "records" : "the type '" + printable(type) + "'") +
                          ", not of integers",
                      "save array.astype('uint32') or another integer type");
    }
    return type;
}

/// One length, or that of each column and of each row.
std::vector<u64> shape_of(const npy_header& header) {
    const std::string shape = header.value_of("shape");
    std::vector<u64> lengths;
    const char *next = shape.data(), *end = next + shape.size();
    for (u64 length = 0; next != end; lengths.push_back(length)) {
        const auto parsed = std::from_chars(next, end, length);
        if (parsed.ec != std::errc()) break;
        next = parsed.ptr;
        for (const char trailer : {'L', ','}) next += next != end && *next == trailer ? 1 : 0;  // Python 2 wrote the L
    }
    if (next != end || lengths.empty() || lengths.size() > 2 || (lengths.size() == 1 && shape.back() != ',')) {
        header.refuse("is a NumPy array of the shape (" + printable(shape) + "), not of one or two dimensions",
                      "save array.ravel(), or array.reshape(-1, array.shape[-1]) if the rows are strings");
    }
    if (lengths.size() == 1) return lengths;
    if (lengths[0] == 0) header.refuse("is a NumPy array without a row", "check that it is the right file");
    if (lengths[0] >= io::max_symbols || lengths[1] >= io::max_symbols / lengths[0])
        header.refuse("has the shape (" + printable(shape) + "), which is past the limit of 2^44 symbols", "split it");
    if (header.is_in_fortran_order() && lengths[0] > 1 && lengths[1] > 1)
        header.refuse("is a NumPy array that is stored column by column", "save numpy.ascontiguousarray(array)");
    return lengths;
}

void refuse_negative_values(io::job& job, const npy_header& header, const packed_array& values) {
    job.begin_phase("scan text", 0);
    array_reader(job, values, chunk_bytes).scan(0, values.size, [&](u64 position, u64 value) {
        if (value >> (values.width - 1) == 0) return;
        header.refuse("holds the negative value -" + to_string(-value & low_mask(values.width)) + " at position " +
                          to_string(position),
                      "symbols count from 0, so remove the padding or add an offset");
    });
}

npy_layout layout_of(const npy_header& header) {
    std::string type = type_of(header);
    const std::vector<u64> shape = shape_of(header);
    const std::optional<u64> rows = shape.size() == 2 ? std::optional(shape[0]) : std::nullopt;
    return {header.data_offset(), std::move(type), rows.value_or(1) * shape.back(), rows};
}

}  // namespace

npy_layout read_npy_header(const io::source& file) {
    return layout_of(npy_header(file));
}

npy_array open_npy(io::job& job, const io::shared_source& file) {
    const npy_header header(*file);
    const npy_layout layout = layout_of(header);
    const u64 data_bytes = file->size() - layout.data_offset;
    if (data_bytes % layout.value_bytes() != 0 || data_bytes / layout.value_bytes() != layout.size) {
        header.refuse_damaged("states " + to_string(layout.size) + " values of " + to_string(layout.value_bytes()) +
                              " bytes, but holds " + to_string(data_bytes) + " bytes");
    }
    packed_array values{file, layout.data_offset, layout.size, 8 * layout.value_bytes()};
    if (layout.is_big_endian()) values = byte_swapped(values);
    if (layout.type[1] == 'i') refuse_negative_values(job, header, values);
    return {values, layout.rows};
}

std::string npy_header_for(const std::string& type, u64 size) {
    constexpr size_t data_offset = 128;  // NumPy aligns its data to 64 bytes
    std::string header(npy_magic);
    header += {1, 0, static_cast<char>(data_offset - npy_magic.size() - 2 - sizeof(u16)),
               0};  // the version, and what follows
    header += "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + to_string(size) + ",), }";
    header.resize(data_offset - 1, ' ');
    return header + '\n';
}

}  // namespace plcp_em::format
