#include "api/dedup/cutter.hpp"

#include "format/corpus/characters.hpp"
#include "format/text/byte_vectors.hpp"

namespace plcp_em::api {
namespace {

const_bytes bytes_in(std::string_view text) {
    return as_bytes(span<const char>(text));
}

}  // namespace

void cutter::pass_characters(u64 end, u64 slack, io::sink* to) {
    format::stream_reader& in = file_->in;
    if (!file_->has_characters()) return in.pass((end - std::exchange(position_, end)) * file_->symbol_bytes, to);
    while (position_ < end) {
        const const_bytes some = in.peek(format::max_stored_character_bytes);
        if (some.empty()) format::throw_changed(in.name());
        size_t size = 0, stored_bytes = 0;
        if (some[0] == '\\' && file_->format == text_format::jsonl) {
            const std::optional<format::escape> found = format::decode_escape(some);
            if (!found) format::throw_changed(in.name());
            size = found->size;
            stored_bytes = found->stored_bytes;
        } else {
            const size_t plain = format::count_leading(some.first(std::min(some.size(), end - position_)),
                                                       [](auto each) { return (each < 128) & (each != '\\'); });
            size = stored_bytes = plain > 0 ? plain : format::utf8_bytes(some);
        }
        if (position_ + size > end + slack) return;
        position_ += size;
        in.pass(stored_bytes, to);
    }
}

u64 cutter::copy_text(const format::document& own, cut_list& cuts) {
    constexpr u64 rest_of_character = 3;
    const u64 end_offset = file_->in.offset() + own.stored;
    u64 cut = position_ = 0;
    while (const std::optional<io::key_range> range = cuts.next_range()) {
        pass_characters(range->first, rest_of_character, out_);
        const u64 first = position_;
        pass_characters(range->end, 0, annotates_ ? out_ : nullptr);
        cut += position_ - first;
        if (annotates_ && position_ > first) note_range({first, position_});
    }
    if (file_->in.offset() > end_offset) format::throw_changed(file_->in.name());
    file_->in.pass(end_offset - file_->in.offset(), out_);
    return cut;
}

void cutter::note_range(io::key_range range) {
    const bool is_first = ranges_.empty();
    if (ranges_.size() >= format::chunk_bytes) {
        if (!earlier_ranges_) earlier_ranges_ = io::open_temporary(*job_);
        earlier_ranges_->append(bytes_in(std::exchange(ranges_, "")));
    }
    ranges_ += (is_first ? "[" : ", [") + std::to_string(range.first) + ", " + std::to_string(range.end) + "]";
}

void cutter::write_ranges() {
    out_->append(bytes_in(", \"" + std::string(ranges_field) + "\": ["));
    if (earlier_ranges_) {
        io::reader in(job_->memory(), 4 * kib);
        in.open(*earlier_ranges_);
        for (const_bytes some; !(some = in.peek(1)).empty(); in.drop(some.size())) out_->append(some);
    }
    earlier_ranges_.reset();
    out_->append(bytes_in(std::exchange(ranges_, "") + "]"));
}

void cutter::copy_document(cut_list& cuts, dedup_counts& counts) {
    format::stream_reader& in = file_->in;
    const format::document& own = cuts.next_document();
    const u64 text_bytes = own.symbols * file_->symbol_bytes;
    ++counts.documents_in;
    counts.bytes_in += text_bytes;
    in.pass(own.gap, out_);
    if (cuts.is_all_cut() && !annotates_) {
        ++counts.documents_dropped;
        counts.bytes_dropped += text_bytes;
        return in.pass(own.size_bytes() - own.gap, nullptr);
    }
    in.pass(own.head, out_);
    const u64 cut_bytes = copy_text(own, cuts) * file_->symbol_bytes;
    in.pass(own.tail, out_);
    if (annotates_) write_ranges();
    in.pass(own.rest, out_);
    ++counts.documents_out;
    counts.documents_changed += cut_bytes > 0 ? 1 : 0;
    counts.bytes_cut += cut_bytes;
    counts.bytes_out += text_bytes - (annotates_ ? 0 : cut_bytes);
}

}  // namespace plcp_em::api
