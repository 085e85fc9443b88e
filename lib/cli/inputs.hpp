// From the files that the user names to the engine's input.
#pragma once

#include <functional>

#include "cli/request.hpp"
#include "cli/summary.hpp"
#include "plcp/input.hpp"

namespace plcp_em::cli {

/// Every input of `asked`, for `io::output` to keep away from.
std::vector<input_file> input_files(const request& asked);

class inputs {
  public:
    /// Opens the files, parses what must be parsed, and notes in `notes` what they hold.
    inputs(io::job& job, const request& asked, summary& notes);

    /// The length of the string, with its terminator.
    u64 n() const { return bwt_ ? bwt_->symbols.size : symbols_->size; }
    /// The text as the engine takes it, if one is given.
    const format::packed_array& text() const { return *symbols_; }
    /// Throws an `input_error` unless the symbols are the user's own bytes, as an sdsl byte index needs them.
    void require_plain_bytes() const;

    /// Builds the BWT and the ISA samples of the text.
    void write_bwt(io::sink& bwt, io::sink& isa_samples);

    /// Calls `work` with the BWT, which is first built in scratch if there is only a text.
    /// If `work` refuses a raw BWT that ends in a newline, it is called once more with the other reading of that.
    void use(const std::function<void(const plcp::input&)>& work);

  private:
    void open_bwt(const format::bwt_options& form);
    plcp::input from_bwt() const;
    plcp::input from_text();
    plcp::string_shape shape() const;

    io::job* job_;
    const request* asked_;
    summary* notes_;

    io::shared_source bwt_source_;
    std::optional<format::bwt_file> bwt_;
    std::optional<format::isa_samples> samples_;
    std::optional<format::text_file> text_;
    std::optional<format::packed_array> symbols_;
};

}  // namespace plcp_em::cli
