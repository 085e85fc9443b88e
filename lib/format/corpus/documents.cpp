// In the list, a byte tells which numbers differ from those of the document before. Those follow, seven bits to a byte.
#include "format/corpus/documents.hpp"

#include "io/job.hpp"

namespace plcp_em::format {
namespace {

constexpr std::array document_numbers{&document::gap,  &document::head, &document::stored,
                                      &document::tail, &document::rest, &document::symbols};
constexpr size_t list_buffer_bytes = 16 * kib;

}  // namespace

document_writer::document_writer(io::job& job, const std::string& name)
    : text_(job, name, io::max_symbols),
      list_(job, name, ~u64{0}),
      text_out_(job.memory(), chunk_bytes, text_),
      list_out_(job.memory(), list_buffer_bytes, list_) {}

void document_writer::take_back() {
    if (std::exchange(own_bytes_, 0) == 0) return;
    text_out_.flush();
    text_.rewind(text_bytes_);
}

void document_writer::add(document next, unsigned symbol_bytes) {
    constexpr u64 terminator = 0;
    next.symbols = own_bytes_ / symbol_bytes;
    put(bytes_of(terminator).first(symbol_bytes));
    text_bytes_ += std::exchange(own_bytes_, 0);
    ++documents_;

    unsigned changed = 0;
    for (size_t i = 0; i < document_numbers.size(); ++i)
        changed |= (next.*document_numbers[i] != last_.*document_numbers[i] ? 1U : 0U) << i;
    list_out_.put(static_cast<u8>(changed));
    for (; changed != 0; changed &= changed - 1) {
        u64 number = next.*document_numbers[lowest_one(changed)];
        for (; number >= 128; number >>= 7) list_out_.put(static_cast<u8>(number | 128));
        list_out_.put(static_cast<u8>(number));
    }
    last_ = next;
}

document_writer::result document_writer::finish() {
    text_out_.flush();
    list_out_.flush();
    return {text_.contents(), list_.contents()};
}

document_reader::document_reader(io::job& job, io::shared_source list)
    : list_(std::move(list)), in_(job.memory(), list_buffer_bytes) {
    in_.open(*list_);
}

const document& document_reader::next() {
    for (unsigned changed = in_.get<u8>(); changed != 0; changed &= changed - 1) {
        u64& number = last_.*document_numbers[lowest_one(changed)] = 0;
        for (u64 shift = 0, byte = 128; byte >= 128; shift += 7) number |= ((byte = in_.get<u8>()) & 127) << shift;
    }
    return last_;
}

}  // namespace plcp_em::format
