#include "order/string_ends.hpp"

#include "lf/kernels.hpp"

namespace plcp_em::order {
namespace {

constexpr size_t buffer_bytes = 8 * kib;

}  // namespace

void string_ends::scan(io::job& job, u64 first, u64 end, const std::function<void(u64, span<const u64>)>& visit) const {
    io::read_ahead ahead = io::read_ahead::within(job, job.memory().free_bytes() / 2 / parts());
    bits_.source->announce(8 * first, 8 * (end - first), ahead);
    for (std::array<u64, buffer_bytes / sizeof(u64)> words; first < end; first += words.size()) {
        const span<u64> some = span<u64>(words).first(std::min<u64>(words.size(), end - first));
        bits_.source->read(8 * first, as_bytes(some), &ahead);
        visit(64 * first, some);
    }
}

void string_ends::for_each_length(io::job& job, const std::function<void(u64)>& visit) const {
    u64 start = 0;
    scan(job, 0, words_for(bits_.size), [&](u64 first, span<const u64> words) {
        for (size_t i = 0; i < words.size(); ++i) {
            for (u64 rest = words[i]; rest != 0; rest &= rest - 1) {
                const u64 end = first + 64 * i + lowest_one(rest);
                visit(end - std::exchange(start, end + 1));
            }
        }
    });
}

format::packed_array string_ends::string_numbers(io::scratch_space& space) const {
    constexpr u64 every_other = 0x5555555555555555;
    const auto file = std::make_shared<io::scratch_file>(space);
    io::writer out(space.memory(), space.owner().request_bytes(), *file);
    io::bit_writer bits(out);
    for_each_length(space.owner(), [&](u64 length) {
        for (; length >= 32; length -= 32) bits.put(every_other, 64);
        bits.put(every_other & low_mask(2 * length), static_cast<unsigned>(2 * length));
        bits.put(1, 3);
    });
    bits.finish();
    out.flush();
    return {file, 0, 2 * bits_.size + strings_, 1};
}

void string_ends::for_each_at(io::job& job, size_t part, u64 residue,
                              const std::function<void(u64, u64)>& visit) const {
    const lf::kernels& cpu = lf::best_kernels();
    const u64 mask = (u64{1} << 32 | 1) << residue, end = std::min((part + 1) * part_words_, words_for(bits_.size));
    u64 string = strings_before_[part];
    scan(job, part * part_words_, end, [&](u64 first, span<const u64> words) {
        size_t counted = 0;
        for (size_t i = 0; i < words.size(); ++i) {
            if ((words[i] & mask) == 0) continue;
            string += cpu.count_ones(words.subspan(counted, i - counted));
            counted = i;
            for (u64 rest = words[i] & mask; rest != 0; rest &= rest - 1) {
                visit(string + count_ones(words[i] & low_mask(lowest_one(rest))), first + 64 * i + lowest_one(rest));
            }
        }
        string += cpu.count_ones(words.subspan(counted));
    });
}

std::optional<u64> string_ends::string_ending_at(u64 position) const {
    if (bits_.at(position) == 0) return std::nullopt;
    if (position == 0) return 0;
    const u64 later = bits_.size - position;
    return strings_ -
           count_ones(
               format::packed_array{bits_.source, position / 8, 1, static_cast<unsigned>(position % 8 + later)}.at(0) >>
               position % 8);
}

string_ends::writer::writer(io::scratch_space& space, u64 n, unsigned parts)
    : file_(std::make_shared<io::scratch_file>(space)),
      out_(space.memory(), space.owner().write_bytes(buffer_bytes), *file_) {
    made_.bits_ = {file_, 0, n, 1};
    made_.part_words_ = ceil_div(words_for(n), parts);
}

void string_ends::writer::add(u64 position) {
    while (made_.parts() * made_.part_words_ * 64 <= position) made_.strings_before_.push_back(made_.strings_);
    bits_.put_zeros(position - next_);
    bits_.put(1, 1);
    made_.longest_ = std::max(made_.longest_, position - std::exchange(next_, position + 1));
    ++made_.strings_;
}

string_ends string_ends::writer::finish() {
    bits_.finish();
    out_.flush();
    return made_;
}

}  // namespace plcp_em::order
