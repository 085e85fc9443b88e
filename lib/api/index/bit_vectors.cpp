// The members of `index_job` that share the work on an index's large bit vectors among all threads.
#include "api/index/streams.hpp"
#include "format/sdsl/select_writer.hpp"
#include "io/files/file.hpp"
#include "io/job.hpp"

namespace plcp_em::detail {
namespace {

constexpr u64 select_worker_bytes = 400 * kib;

void write_select(io::job& job, const select_recipe& wanted, sdsl_format format, io::sink& to) {
    io::scratch_space space(job, {std::max(64 * kib, floor_pow2(wanted.size >> 20))});
    format::select_writer select(space, format, wanted.size);
    const u64 words = words_for(wanted.size), flipped = wanted.selected_bit == 0 ? ~u64{0} : 0;
    std::array<u64, 512> batch{};
    for (u64 first = 0; first < words; first += batch.size()) {
        const span<u64> some = span<u64>(batch).first(std::min<u64>(batch.size(), words - first));
        for (size_t i = 0; i < some.size(); ++i) some[i] = wanted.words[first + i] ^ flipped;
        if (first + some.size() == words) some[some.size() - 1] &= low_mask((wanted.size - 1) % 64 + 1);
        select.add(as_bytes(some));
    }
    io::writer out(job.memory(), stream_buffer_bytes, to);
    select.finish(out);
    out.flush();
}

/// Adds the tasks that write a bit vector, a piece each.
void add_pieces(io::job& job, const bits_recipe& bits, sdsl_format format, io::file& to,
                std::vector<std::function<void()>>& tasks) {
    io::writer header(job.memory(), sizeof(u64), to);
    format::write_vector_header(header, format, format::vector_type::bits, bits.size, 1);
    header.flush();
    const const_bytes data = as_bytes(span<const u64>(bits.words, words_for(bits.size)));
    const u64 step = std::max(data.size() / 256, 2 * mib);
    for (u64 done = 0; done < data.size(); done += step)
        tasks.emplace_back([=, &to, start = to.size()] {
            to.write(start + done, data.subspan(done, std::min(step, data.size() - done)));
        });
}

}  // namespace

staged_parts index_job::write_all(const std::vector<part_recipe>& recipes) {
    staged_parts parts(recipes.size());
    std::generate(parts.begin(), parts.end(), [this] { return create(); });
    // The long tasks come first, and the pieces even out the end.
    std::vector<std::function<void()>> tasks;
    for (size_t i = 0; i < recipes.size(); ++i) {
        if (const auto* select = std::get_if<select_recipe>(&recipes[i]))
            tasks.emplace_back([this, select, &to = *parts[i].file_] { write_select(*job_, *select, format_, to); });
    }
    const u64 affordable = std::max<u64>(job_->memory().free_bytes() / select_worker_bytes, 1);
    const u64 workers = std::min<u64>({1 + tasks.size(), job_->threads(), affordable});
    for (size_t i = 0; i < recipes.size(); ++i) {
        if (const auto* bits = std::get_if<bits_recipe>(&recipes[i]))
            add_pieces(*job_, *bits, format_, *parts[i].file_, tasks);
    }
    std::atomic<size_t> next{0};
    job_->parallel(static_cast<unsigned>(workers), [&](unsigned worker) {
        for (size_t i = 0; worker == 0 && i < recipes.size(); ++i) {
            if (const auto* write = std::get_if<stream_writer>(&recipes[i]))
                write_stream(*job_, *parts[i].file_, *write);
        }
        for (size_t i = next++; i < tasks.size(); i = next++) tasks[i]();
    });
    return parts;
}

void index_job::clear(std::uint64_t* words, std::size_t count) {
    fill_fresh_memory(*job_, as_bytes(span<u64>(words, count)),
                      [](u64 /*offset*/, bytes part) { std::fill(part.begin(), part.end(), 0); });
}

}  // namespace plcp_em::detail
