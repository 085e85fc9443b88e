#include "api/bwt_letters.hpp"

#include "format/byte_order.hpp"
#include "format/file_kind.hpp"

namespace plcp_em::api {

bwt_letters::bwt_letters(io::job& job, const open_inputs& from, std::optional<u8> plain_terminator, io::sink& to)
    : to_(&to),
      is_plain_(plain_terminator),
      changes_letters_(is_plain_ || from.reordering()),
      n_(from.n()),
      letter_of_(format::letters_of(from.reordering())) {
    if (!is_plain_) return;
    const format::packed_array& text = from.text();
    if (text.width != 8 || from.symbols() != alphabet::bytes) {
        throw input_error(text.name() +
                          ": holds integers or zero bytes, which plain letters cannot tell; leave out "
                          "`bwt_outputs::plain_terminator`");
    }
    if (from.shape() == string_shape::circular) return;
    const format::byte_histogram counts = format::histogram_of(job, text);
    for (size_t code = 1; code < counts.size(); ++code) {
        if (counts[code] == 0 || letter_of_[code] != *plain_terminator) continue;
        throw input_error(
            text.name() + ": holds " + format::describe_byte(*plain_terminator) +
            ", which is to stand for the terminator; choose another with `bwt_outputs::plain_terminator = BYTE`");
    }
    letter_of_[0] = *plain_terminator;
}

void bwt_letters::append(const_bytes data) {
    if (!changes_letters_) return to_->append(data);
    constexpr u64 header_bytes = sizeof(u64);
    for (std::array<u8, 16 * kib> letters; !data.empty();) {
        const bool are_symbols = seen_bytes_ >= header_bytes && seen_bytes_ < header_bytes + n_;
        const u64 end = seen_bytes_ < header_bytes ? header_bytes : are_symbols ? header_bytes + n_ : ~u64{0};
        const const_bytes some = data.first(std::min({data.size(), letters.size(), end - seen_bytes_}));
        if (are_symbols) {
            std::transform(some.begin(), some.end(), letters.begin(), [this](u8 code) { return letter_of_[code]; });
            to_->append({letters.data(), some.size()});
        } else if (!is_plain_) {
            to_->append(some);
        }
        seen_bytes_ += some.size();
        data = data.subspan(some.size());
    }
}

}  // namespace plcp_em::api
