#include "format/bwt/runs/layout.hpp"

#include "format/file_kind.hpp"

namespace plcp_em::format {

void run_layout::refuse(const std::string& cause) const {
    throw input_error(name() + ": " + cause + "; check that the file is whole, and its `bwt_options::format`");
}

u64 run_layout::field(u64 offset, size_t size) const {
    if (offset > file_->size() || size > file_->size() - offset) refuse("is cut off in its header");
    u64 value = 0;
    file_->read(offset, bytes_of(value).first(size));
    return value;
}

void run_layout::require_magic(std::string_view magic, const char* format) const {
    if (head_of(*file_, magic.size()) != magic) refuse(std::string("does not start as ") + format + " does");
}

void run_layout::require_equal(u64 stated, u64 found, const std::string& what) const {
    if (stated != found)
        refuse("states " + std::to_string(stated) + " " + what + ", but holds " + std::to_string(found));
}

u64 run_layout::within_limit(u64 symbols) const {
    if (symbols > io::max_symbols)
        refuse("states " + std::to_string(symbols) + " symbols, which is past the limit of 2^44");
    return symbols;
}

}  // namespace plcp_em::format
