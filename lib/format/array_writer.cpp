#include "format/array_writer.hpp"

#include "format/text/npy.hpp"

namespace plcp_em::format {

array_writer::array_writer(io::memory_budget& budget, size_t buffer_bytes, io::sink& to, const array_shape& shape)
    : shape_(shape), out_(budget, buffer_bytes, to) {
    if (shape.form == array_form::int_vector)
        write_vector_header(out_, shape.format, vector_type::integers, shape.size, shape.width);
    if (shape.form != array_form::npy) return;
    const std::string header = npy_header_for("<u" + std::to_string(shape.width / 8), shape.size);
    out_.write(as_bytes(span<const char>(header)));
}

void array_writer::put_packed(span<u64> values) {
    const u64 bits = values.size() * shape_.width;
    if (shape_.form != array_form::int_vector) return out_.write(as_bytes(values).first(bits / 8));
    bits_.put_words(values.first(bits / 64));
    if (bits % 64 != 0) bits_.put(values[bits / 64], bits % 64);
}

void array_writer::describe(io::archive& saved) {
    saved.require(shape_.form, shape_.size, shape_.width);
    saved.settle(0, [this] { out_.flush(); });
    bits_.describe(saved);
}

void array_writer::finish() {
    bits_.finish();
    out_.flush();
}

}  // namespace plcp_em::format
