#include "format/bwt/bwt_file.hpp"

#include <filesystem>

#include "format/bwt/raw_bwt.hpp"
#include "format/bwt/run_bwt.hpp"
#include "format/byte_order.hpp"
#include "format/byte_stream.hpp"
#include "format/file_kind.hpp"
#include "format/foreign.hpp"
#include "io/job.hpp"

namespace plcp_em::format {
namespace {

constexpr const char* known_forms =
    "an sdsl int_vector, raw bytes with terminators or a `bwt_options::primary` rank, FMD, BRE, .rl_bwt, heads with "
    "lengths, and "
    "sga's";

std::optional<bwt_format> choose_run_format(const io::source& file, const inputs& how) {
    const bwt_options& form = how.bwt_form;
    if (form.format >= bwt_format::fmd) return form.format;
    if (form.format != bwt_format::by_content) return std::nullopt;
    if (run_lengths_of(how)) return bwt_format::heads;
    if (how.shape == string_shape::collection) return run_format_of(file);
    return form.terminator || form.primary || how.shape == string_shape::circular ? std::nullopt : run_format_of(file);
}

bool holds_int_vector(const io::source& file, const inputs& how) {
    const bwt_options& form = how.bwt_form;
    if (form.format != bwt_format::by_content) return form.format == bwt_format::int_vector;
    if (form.terminator || form.primary) return false;
    if (!how.order.empty()) return is_int_vector(file);
    if (is_int_vector(file) || format_by_extension(file.name()) == text_format::int_vector) return true;
    // Two zeros rule out a raw linear BWT, and a damaged int_vector is better told what is wrong with it.
    const std::string head = head_of(file, sizeof(u64));
    return how.shape == string_shape::linear && head.size() == sizeof(u64) && head[5] == 0 && head[6] == 0 &&
           head.substr(0, 2) != "\xff\xfe";
}

bwt_file open_vector_bwt(const io::shared_source& file, const inputs& how) {
    if (how.bwt_form.terminator || how.bwt_form.primary) {
        throw input_error(
            file->name() +
            ": the terminator of an int_vector is 0; leave out `bwt_options::terminator` and `bwt_options::primary`");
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

/// A wider terminator would be several zero bytes. A collection has many, so there it takes a quarter of all.
bool has_few_zeros(io::job& job, const packed_array& symbols, string_shape shape) {
    job.begin_phase("scan BWT", symbols.size);
    std::atomic<u64> zeros{0};
    split_scan(job, symbols.size).run([&](unsigned, u64 first, u64 end) {
        array_reader in(job, symbols, chunk_bytes);
        for (in.announce(first, end); first < end;) {
            const const_bytes some = in.bytes_from(first, end);
            if (std::memchr(some.data(), 0, some.size()) != nullptr)
                zeros += static_cast<u64>(std::count(some.begin(), some.end(), 0));
            first += some.size();
            job.advance(some.size());
        }
    });
    return zeros < (shape == string_shape::linear ? 2 : symbols.size / 4);
}

void apply_order(io::job& job, bwt_file& file, const inputs& how) {
    if (file.symbols.width != 8)
        throw input_error(file.symbols.name() + ": holds integers, but `inputs::order` is for bytes");
    const std::optional<u8> terminator = how.shape == string_shape::circular ? std::nullopt : std::optional<u8>(0);
    file.reordering = reorder(file.symbols.name(), histogram_of(job, file.symbols, "scan BWT"), how.order, terminator);
    if (file.reordering) file.symbols = recoded(file.symbols, *file.reordering);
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

bwt_file open_bwt(io::job& job, const seekable_file& input, const inputs& how, size_t reading) {
    const io::shared_source& file = input.source;
    if (how.bwt_form.format != bwt_format::raw && !how.bwt_form.primary) {
        if (const std::optional<foreign_format> other = foreign_bwt_format(input))
            throw input_error(file->name() + ": is " + other->name + ", which plcp-em does not read; " +
                              other->way_out);
    }
    if (const std::optional<bwt_format> runs = choose_run_format(*file, how))
        return open_run_bwt(job, file, *runs, how);
    if (!holds_int_vector(*file, how)) {
        if (how.bwt_form.format == bwt_format::by_content && is_named_as_heads(file->name())) {
            job.warn(file->name() +
                     ": is read as raw bytes, as no .len file is beside it; name one with `bwt_options::run_lengths`, "
                     "or give "
                     "`bwt_options::format = raw`");
        }
        return open_raw_bwt(job, input, how, reading);
    }
    bwt_file result = open_vector_bwt(file, how);
    if (!how.fixed_width && leaves_width_open(*file) &&
        (how.shape == string_shape::circular || !has_few_zeros(job, result.symbols, how.shape))) {
        result.warnings.emplace_back(open_width_warning);
    }
    if (!how.order.empty()) apply_order(job, result, how);
    return result;
}

std::optional<input_file> run_lengths_of(const inputs& how) {
    const bwt_options& form = how.bwt_form;
    if (!how.bwt || how.cached_as || form.run_lengths) return form.run_lengths;
    const std::string unpacked = unpacked_name(how.bwt->name);
    if (unpacked.empty()) return std::nullopt;
    input_file beside{std::filesystem::path(unpacked).replace_extension(unpacked.back() == 'S' ? ".LEN" : ".len")};
    std::error_code failure;
    if (!std::filesystem::exists(beside.name, failure)) beside.name += how.bwt->name.substr(unpacked.size());
    const bool is_pair = form.format == bwt_format::by_content && !form.primary && is_named_as_heads(how.bwt->name) &&
                         std::filesystem::exists(beside.name, failure);
    return is_pair || form.format == bwt_format::heads ? std::optional(beside) : std::nullopt;
}

text_file open_text_of(io::job& job, const bwt_file& bwt, const inputs& how, io::writer* names) {
    if (!bwt.has_ropebwt_letters) return open_text(job, how, names);
    byte_codes letters;
    std::fill(letters.begin(), letters.end(), 'N');
    letters[0] = 0;
    for (const char base : {'A', 'C', 'G', 'T'})
        letters[static_cast<u8>(base)] = letters[static_cast<u8>(base - 'A' + 'a')] = static_cast<u8>(base);
    text_file text = open_text(job, how, names, letters);
    // ropebwt adds the other strands by default. The walk proves that they are what the BWT holds.
    const bool lacks_strands = !how.text_form.both_strands && text.has_records &&
                               how.shape == string_shape::collection && 2 * text.symbols.size == bwt.symbols.size;
    if (lacks_strands) add_other_strands(job, text);
    return text;
}

packed_array text_for_bwt(io::job& job, text_file text, const bwt_file& bwt, string_shape shape) {
    if (bwt.reordering && text.symbols.width != 8)
        throw input_error(text.symbols.name() + ": holds integers, but `inputs::order` is for bytes");
    if (shape == string_shape::collection)
        return bwt.reordering ? recoded(text.symbols, *bwt.reordering) : text.symbols;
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
