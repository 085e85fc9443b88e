#include "format/text/strands.hpp"

#include "format/file_kind.hpp"
#include "format/spool.hpp"
#include "format/text/sequence_parser.hpp"
#include "io/job.hpp"

namespace plcp_em::format {
namespace {

/// 0 for a byte that has no complement.
using complement_table = std::array<u8, 256>;

constexpr complement_table complements_with(char partner_of_a) {
    constexpr std::string_view from = "ACGTUNRYKMSWBDHV", to = "?GCAANYRMKSWVHDB";
    complement_table table{};
    for (size_t i = 0; i < from.size(); ++i) {
        const char partner = i == 0 ? partner_of_a : to[i];
        table[static_cast<u8>(from[i])] = static_cast<u8>(partner);
        table[static_cast<u8>(from[i] - 'A' + 'a')] = static_cast<u8>(partner - 'A' + 'a');
    }
    for (const char gap : {'-', '.', '*'}) table[static_cast<u8>(gap)] = static_cast<u8>(gap);
    return table;
}
constexpr complement_table dna_complements = complements_with('T'), rna_complements = complements_with('U');

/// Tells RNA from DNA: a string is RNA if it has U and no T.
class acid_finder {
  public:
    void see(const_bytes letters) {
        const auto holds = [text = as_chars(letters)](char upper, char lower) {
            return text.find(upper) != std::string_view::npos || text.find(lower) != std::string_view::npos;
        };
        has_t_ = has_t_ || holds('T', 't');
        has_u_ = has_u_ || (!has_t_ && holds('U', 'u'));
    }
    const complement_table& complements() const { return has_u_ && !has_t_ ? rna_complements : dna_complements; }

  private:
    bool has_t_ = false, has_u_ = false;
};

void require_letters(const packed_array& strings) {
    if (strings.width == 8) return;
    throw input_error(strings.name() +
                      ": holds integers, which have no complements; leave out `text_options::both_strands`");
}

[[noreturn]] void refuse_letter(const packed_array& strings, u8 letter) {
    throw input_error(strings.name() + ": holds " + describe_byte(letter) +
                      ", which has no complement; leave out `text_options::both_strands`");
}

}  // namespace

packed_array with_both_strands(io::job& job, const packed_array& strings) {
    require_letters(strings);
    job.begin_phase("add strands", strings.size);
    spool both(job, strings.name(), io::max_symbols);
    io::writer out(job.memory(), chunk_bytes, both);
    array_reader forward(job, strings, chunk_bytes), backward(job.memory(), strings, chunk_bytes);
    acid_finder acid;
    const auto put_reversed = [&](const_bytes letters) {
        const complement_table& complements = acid.complements();
        for (size_t i = letters.size(); i-- > 0;) {
            if (complements[letters[i]] == 0) refuse_letter(strings, letters[i]);
            out.put(complements[letters[i]]);
        }
    };
    forward.announce(0, strings.size);
    for (u64 at = 0, string_begin = 0; at < strings.size;) {
        const_bytes chunk = forward.bytes_from(at, strings.size);
        job.advance(chunk.size());
        for (size_t length = 0; (length = as_chars(chunk).find('\0')) != std::string_view::npos;
             chunk = chunk.subspan(length + 1)) {
            out.write(chunk.first(length + 1));
            acid.see(chunk.first(length));
            put_reversed(chunk.first(length));
            for (u64 end = at; end > string_begin;) {  // what earlier chunks held of the string
                const u64 first = end - std::min(end - string_begin, chunk_bytes);
                put_reversed(backward.bytes_from(first, std::exchange(end, first)));
            }
            out.put(u8{0});
            acid = {};
            string_begin = at += length + 1;
        }
        acid.see(chunk);
        out.write(chunk);
        at += chunk.size();
    }
    out.flush();
    return {both.contents(), 0, both.size(), 8};
}

void put_other_strand(io::job& job, const packed_array& strings, u64 first, io::writer& out) {
    require_letters(strings);
    array_reader in(job.memory(), strings, chunk_bytes);
    acid_finder acid;
    for (u64 at = 0; at < strings.size; at += chunk_bytes)
        acid.see(in.bytes_from(at, std::min(at + chunk_bytes, strings.size)));
    const complement_table& complements = acid.complements();
    for (u64 end = strings.size - 1; end > first;) {
        const u64 begin = end - std::min(end - first, chunk_bytes);
        const const_bytes letters = in.bytes_from(begin, std::exchange(end, begin));
        for (size_t i = letters.size(); i-- > 0;) {
            const u8 letter = letters[i];
            if (letter > record_separator && complements[letter] == 0) refuse_letter(strings, letter);
            out.put(letter > record_separator ? complements[letter] : letter);
        }
        job.advance(letters.size());
    }
    out.put(u8{0});
}

}  // namespace plcp_em::format
