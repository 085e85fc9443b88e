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

}  // namespace

staged_parts index_job::write_all(const std::vector<part_recipe>& recipes) {
    staged_parts parts(recipes.size());
    std::generate(parts.begin(), parts.end(), [this] { return create(); });
    const auto is_select = [](const part_recipe& each) { return std::holds_alternative<select_recipe>(each); };
    const auto selects = static_cast<u64>(std::count_if(recipes.begin(), recipes.end(), is_select));
    const u64 affordable = std::max<u64>(job_->memory().free_bytes() / select_worker_bytes, 1);
    std::atomic<size_t> next{0};
    job_->parallel(static_cast<unsigned>(std::min<u64>({1 + selects, job_->threads(), affordable})),
                   [&](unsigned worker) {
                       for (size_t i = 0; worker == 0 && i < recipes.size(); ++i) {
                           if (!is_select(recipes[i]))
                               write_stream(*job_, *parts[i].file_, std::get<stream_writer>(recipes[i]));
                       }
                       for (size_t i = next++; i < recipes.size(); i = next++) {
                           if (is_select(recipes[i]))
                               write_select(*job_, std::get<select_recipe>(recipes[i]), format_, *parts[i].file_);
                       }
                   });
    return parts;
}

void index_job::clear(std::uint64_t* words, std::size_t count) {
    fill_fresh_memory(*job_, as_bytes(span<u64>(words, count)),
                      [](u64 /*offset*/, bytes part) { std::fill(part.begin(), part.end(), 0); });
}

}  // namespace plcp_em::detail
