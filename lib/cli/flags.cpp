#include "flags.hpp"

#include <string_view>

namespace plcp_em::cli {
namespace {

struct spelling {
    std::string_view option, flag;
};

/// The first that matches counts. test/options.cmake checks that every option in a message is here.
const std::initializer_list<spelling> spellings{
    {"inputs::text = the lines of", "--files-from"},
    {"bwt_outputs::plain_terminator = BYTE", "--terminator"},
    {"bwt_outputs::plain_terminator", "--plain"},
    {"options::ram_bytes", "--mem"},
    {"options::scratch_dir", "--tmp"},
    {"options::checkpoint_dir", "--checkpoint"},
    {"options::threads", "--threads"},
    {"array_output::raw_bytes", "--bytes"},
    {"value_request::raw_bytes", "--bytes"},
    {"threshold_outputs::number_bytes", "--bytes"},
    {"threshold_outputs::samples", "--samples"},
    {"lcp_outputs::da.raw_bytes", "--da-bytes"},
    {"lcp_outputs::sa.raw_bytes", "--sa-bytes"},
    {"plcp_outputs::names", "--names"},
    {"repeat_request::lengths", "--lengths"},
    {"match_request::reference_strings", "--reference-strings"},
    {"match_request::reference", "--reference"},
    {"dedup_request::min_length", "--min-length"},
    {"dedup_request::against", "--against"},
    {"dedup_request::keep", "--keep"},
    {"dedup_request::annotate", "--annotate"},
    {"text_options::field", "--field"},
    {"text_options::pass_bad_lines", "--pass-bad-lines"},
    {"options::time_limit", "--time-limit"},
    {"options::checkpoint_every", "--checkpoint-every"},
    {"text_options::format", "--format"},
    {"text_options::both_strands", "--both-strands"},
    {"text_options::no_separator", "--no-separator"},
    {"text_options::no_unpack", "--no-unpack"},
    {"threshold_outputs::one_terminator", "--one-terminator"},
    {"text_options::separator", "--separator"},
    {"inputs::order", "--order"},
    {"inputs::bwt", "--bwt"},
    {"inputs::isa", "--isa"},
    {"inputs::fixed_width", "--width"},
    {"bwt_options::format", "--bwt-format"},
    {"bwt_options::terminator", "--terminator"},
    {"bwt_options::primary", "--primary"},
    {"bwt_options::run_lengths", "--bwt-lengths"},
    {"inputs::shape = collection", "--collection"},
    {"inputs::shape = circular", "--circular"},
};

/// The flag for what stands between two backticks, with its value; empty if that is no option.
std::string flag_for(std::string_view quoted) {
    for (const spelling& each : spellings) {
        if (quoted.substr(0, each.option.size()) != each.option) continue;
        std::string_view value = quoted.substr(each.option.size());
        if (value.substr(0, 3) == " = ") value.remove_prefix(2);
        if (value.empty() || value[0] == ' ') return std::string(each.flag).append(value);
    }
    return {};
}

}  // namespace

std::string with_flags(std::string message) {
    for (size_t open = message.find('`'); open != std::string::npos; open = message.find('`', open + 1)) {
        const size_t close = message.find('`', open + 1);
        if (close == std::string::npos) break;
        const std::string flag = flag_for(std::string_view(message).substr(open + 1, close - open - 1));
        if (!flag.empty()) message.replace(open, close + 1 - open, flag);
    }
    return message;
}

}  // namespace plcp_em::cli
