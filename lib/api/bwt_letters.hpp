// From the BWT file that the builder writes to the one that the user wants.
#pragma once

#include "api/open_inputs.hpp"

namespace plcp_em::api {

/// Turns the codes of a reordered text back into its letters. With `plain_terminator` it also drops the header and the
/// padding of the `int_vector<8>`. Otherwise it passes all on.
class bwt_letters final : public io::sink {
  public:
    /// Throws an `input_error` if the text cannot be written as plain letters.
    bwt_letters(io::job& job, const open_inputs& from, std::optional<u8> plain_terminator, io::sink& to);

    void append(const_bytes data) override;

  private:
    io::sink* to_;
    bool is_plain_, changes_letters_;
    u64 n_, seen_bytes_ = 0;
    std::array<u8, 256> letter_of_;
};

}  // namespace plcp_em::api
