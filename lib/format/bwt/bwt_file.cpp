#include "format/bwt/bwt_file.hpp"

#include "format/bwt/raw_bwt.hpp"
#include "format/byte_stream.hpp"
#include "format/file_kind.hpp"

namespace plcp_em::format {
namespace {

constexpr const char* known_forms = "an sdsl int_vector, or raw bytes with one terminator or a --primary rank";

bool holds_int_vector(const io::source& file, const inputs& how) {
    const bwt_options& form = how.bwt_form;
    if (form.format != bwt_format::by_content) return form.format == bwt_format::int_vector;
    if (form.terminator || form.primary || !how.order.empty()) return false;
    if (is_int_vector(file) || format_by_extension(file.name()) == text_format::int_vector) return true;
    // Two zeros rule out a raw linear BWT, and a damaged int_vector is better told what is wrong with it.
    const std::string head = head_of(file, sizeof(u64));
    return how.shape == string_shape::linear && head.size() == sizeof(u64) && head[5] == 0 && head[6] == 0 &&
           head.substr(0, 2) != "\xff\xfe";
}

bwt_file open_vector_bwt(const io::shared_source& file, const inputs& how) {
    if (!how.order.empty() || how.bwt_form.terminator || how.bwt_form.primary) {
        throw input_error(
            file->name() +
            ": an int_vector sorts by value and ends in 0; leave out --order, --terminator and --primary");
    }
    const std::string unknown = std::string("no form of BWT that plcp-em reads, which are: ") + known_forms;
    bwt_file result;
    try {
        result.symbols = open_any_int_vector(file, how.fixed_width.value_or(8));
    } catch (const input_error& cause) {
        if (is_like_plcp_file(*file)) throw input_error(file->name() + ": is a PLCP file, and so " + unknown);
        const std::string head = head_of(*file, sizeof(u64));
        const bool has_whole_bytes =
            head.size() < sizeof(u64) || head[0] % 8 == 0 || head[7] != 0 || file->size() % 8 == 1;
        if (has_whole_bytes || is_int_vector(*file))
            throw input_error(cause.what() + (". If it is no int_vector, it is " + unknown));
        throw input_error(file->name() + ": is " + unknown);
    }
    return result;
}

/// A wider terminator would be several zero bytes.
bool has_one_zero(io::job& job, const packed_array& symbols) {
    u64 zeros = 0;
    io::reader in(job.memory(), chunk_bytes);
    for (in.open(*symbols.source, symbols.offset_bytes, symbols.offset_bytes + symbols.size);
         in.remaining_bytes() > 0 && zeros < 2;) {
        const const_bytes some = in.peek(1);
        zeros += static_cast<u64>(std::count(some.begin(), some.end(), 0));
        in.drop(some.size());
    }
    return zeros < 2;
}

/// The BWT tells the text's length, so what lies around that many symbols can go. The walk checks the rest.
void fit_to_length(text_file& text, const bwt_file& bwt, u64 length, string_shape shape) {
    packed_array& symbols = text.symbols;
    if (symbols.width == 8 && symbols.size >= length + byte_order_mark.size() && symbols.offset_bytes == 0 &&
        !text.first_zero && head_of(*symbols.source, byte_order_mark.size()) == byte_order_mark) {
        symbols.offset_bytes += byte_order_mark.size();
        symbols.size -= byte_order_mark.size();
    }
    if (symbols.size <= length || symbols.size - length > kib) return;
    for (u64 position = length; position < symbols.size; ++position) {
        const u64 symbol = symbols.at(position);
        const bool ends_string =
            shape == string_shape::linear && position == length && symbol == bwt.terminator.value_or(0);
        if (!ends_string && (symbols.width != 8 || !is_white_space(static_cast<u8>(symbol)))) return;
    }
    symbols.size = length;
    if (text.first_zero >= length) text.first_zero.reset();
}

}  // namespace

bwt_file open_bwt(io::job& job, const io::shared_source& file, const inputs& how, size_t reading) {
    if (!holds_int_vector(*file, how)) return open_raw_bwt(job, file, how, reading);
    bwt_file result = open_vector_bwt(file, how);
    if (!how.fixed_width && leaves_width_open(*file) &&
        (how.shape != string_shape::linear || !has_one_zero(job, result.symbols))) {
        result.doubts.emplace_back(open_width_doubt);
    }
    return result;
}

packed_array text_for_bwt(io::job& job, text_file text, const bwt_file& bwt, string_shape shape) {
    if (bwt.reordering && text.symbols.width != 8)
        throw input_error(text.symbols.name() + ": holds integers, but --order is for bytes");
    const bool circular = shape == string_shape::circular;
    if (bwt.symbols.size > 0 && !text.had_terminator)
        fit_to_length(text, bwt, bwt.symbols.size - (circular ? 0 : 1), shape);
    if (circular) return bwt.reordering ? recoded(all_symbols(text), *bwt.reordering) : all_symbols(text);
    // A byte that `order` does not list becomes 0, and the engine finds that this is another text.
    return bwt.reordering ? with_terminator(recoded(text.symbols, *bwt.reordering)) : terminated_text(job, text);
}

isa_samples open_isa_or_samples(const io::shared_source& file) {
    if (!is_int_vector(*file)) return open_isa_samples(file);
    return {open_int_vector(file, vector_type::integers), 1};
}

}  // namespace plcp_em::format
