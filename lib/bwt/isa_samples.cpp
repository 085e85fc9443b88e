#include "bwt/isa_samples.hpp"

#include "format/sdsl/vector_writer.hpp"
#include "io/job.hpp"
#include "io/pipeline.hpp"

namespace plcp_em::bwt {
namespace {

/// Turns one batch of samples at a time into ranks.
class alignas(128) sample_batch {
  public:
    static u64 ram_bytes(const tile_layout& layout, u64 samples) {
        return tile_buffer::ram_bytes(layout, samples * sample_rate + layout.symbols) + samples * sizeof(u64);
    }

    sample_batch(const sort_state& work, u64 terminators, u64 samples)
        : work_(&work),
          terminators_(terminators),
          tiles_(work.job.memory(), work.sizes.tile, samples * sample_rate + work.sizes.tile.symbols),
          ranks_(work.job.memory(), samples) {}

    /// Where a position of the user's text lies in the view.
    u64 in_view(u64 position) const { return (position + work_->text.size - work_->text.shift) % work_->text.size; }

    /// Reads the tiles of a batch from this position of the view on, as far as the view reaches.
    void load(u64 position, io::read_ahead* ahead) {
        held_ = {position - position % work_->sizes.tile.symbols,
                 std::min(position + ranks_.size() * sample_rate, work_->text.size)};
        work_->tiles.read(held_, tiles_, ahead);
    }

    void pack(section samples, unsigned width) {
        const u64 size = work_->text.size, copies = (work_->text.text.size - terminators_) / size;
        for (u64 i = 0; i < samples.size(); ++i) {
            const u64 position = (samples.begin + i) * sample_rate;
            // Equal rotations are ranked by position.
            ranks_[i] = terminators_ + row_of(in_view(position)) * copies + (copies > 1 ? position / size : 0);
            if (terminators_ > 0 && position == size) ranks_[i] = 0;
        }
        packed_ = format::pack_in_place(ranks_.first(samples.size()), width);
    }
    const_bytes packed() const { return packed_; }

  private:
    u64 row_of(u64 position) {
        const tile_layout& layout = work_->sizes.tile;
        if (position - held_.begin >= held_.size()) load(position, nullptr);
        const u64 number = (position - held_.begin) / layout.symbols,
                  tile_begin = held_.begin + number * layout.symbols;
        return tiles_[number].row(layout.sa_samples + work_->sampled.before(position) -
                                  work_->sampled.before(tile_begin));
    }

    const sort_state* work_;
    u64 terminators_;
    tile_buffer tiles_;
    io::buffer<u64> ranks_;
    section held_;
    const_bytes packed_;
};

}  // namespace

void write_isa_samples(const sort_state& work, u64 terminators, io::sink& to, sdsl_format format) {
    io::job& job = work.job;
    const u64 n = work.text.text.size, samples = ceil_div(n, sample_rate), size = work.text.size;
    const unsigned width = std::max(bit_width(n - 1), 1U);
    format::vector_writer out(job.memory(), 64 * kib, to, {format, format::vector_type::integers, samples, width});
    if (size == 0) {
        out.put(0);
        return out.finish_as_samples(sample_rate);
    }
    // A batch fills whole words.
    const u64 step = round_up(ceil_div(work.sizes.page_symbols, sample_rate), 64);
    const size_t slots = io::pipeline_slots(work.sizes.workers, sample_batch::ram_bytes(work.sizes.tile, step),
                                            share::output_slots.of(job.memory().free_bytes()));
    std::vector<sample_batch> batches;
    while (batches.size() < slots) batches.emplace_back(work, terminators, step);

    io::read_ahead ahead(job);
    u64 previous = size;
    io::pipeline_stages stages;
    stages.fetch = [&](size_t slot, u64 item) {
        const u64 position = batches[slot].in_view(item * step * sample_rate);
        if (position <= std::exchange(previous, position)) {
            ahead.clear();
            work.tiles.announce({position - position % work.sizes.tile.symbols, size}, ahead);
        }
        batches[slot].load(position, &ahead);
    };
    stages.work = [&](size_t slot, u64 item) {
        batches[slot].pack({item * step, std::min((item + 1) * step, samples)}, width);
    };
    stages.deliver = [&](size_t slot, u64) { out.append(batches[slot].packed()); };
    io::run_pipeline(job, work.sizes.workers, slots, ceil_div(samples, step), stages);
    out.finish_as_samples(sample_rate);
}

}  // namespace plcp_em::bwt
