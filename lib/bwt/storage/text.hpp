// The byte string whose suffixes are sorted, and how it is cut from the user's text.
#pragma once

#include <array>

#include "bwt/storage/section.hpp"
#include "format/packed_array.hpp"
#include "io/job_fwd.hpp"
#include "io/memory.hpp"

namespace plcp_em::bwt {

/// Which bytes occur.
using byte_set = std::array<bool, 256>;

unsigned size_of(const byte_set& symbols);

/// `size` symbols of a text, from `shift` on and wrapping round after `size`, as bytes.
/// A text of width 16 holds each byte plus one.
struct text_view {
    format::packed_array text;
    u64 size = 0;
    u64 shift = 0;

    void announce(section range, io::read_ahead& ahead) const;
    void read(u64 position, bytes out, io::read_ahead* ahead = nullptr) const;
    /// The symbol before `position`, which for position 0 is the last one.
    u8 before(u64 position) const;
};

/// The symbols of a text that ends in its only 0, without that terminator. Throws an `input_error` for any other text.
byte_set survey_terminated(io::job& job, const format::packed_array& text);

/// The symbols of a text of any bytes.
byte_set survey(io::job& job, const format::packed_array& text);

/// The least rotation of the text's primitive root. It is a Lyndon word, so its rotations sort like its suffixes.
text_view lyndon_root(io::job& job, const format::packed_array& text);

}  // namespace plcp_em::bwt
