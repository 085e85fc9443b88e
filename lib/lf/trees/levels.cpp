#include "lf/trees/levels.hpp"

#include "io/job.hpp"
#include "lf/trees/higher_digits.hpp"
#include "lf/trees/pass.hpp"

namespace plcp_em::lf {
namespace {

/// What a level is made from and into.
struct level_task {
    const format::packed_array& bwt;
    const symbol_codes& codes;
    higher_digits* in;   // null for the first level, which reads the BWT
    higher_digits* out;  // null for the last
    level& made;
};

/// What one worker needs to encode its chunks of a level.
class level_encoder {
  public:
    level_encoder(io::scratch_space& space, const geometry& shape, const level_task& task)
        : job_(&space.owner()), shape_(&shape), task_(&task), trees_(space, shape, task.made.fan_out) {
        if (task.out != nullptr) out_.emplace(space, *task.out);
        if (task.in != nullptr) {
            in_.emplace(*job_, *task.in);
        } else {
            symbols_.emplace(*job_, task.bwt, reads_bytes() ? shape.block_ranks : shape.stream_bytes);
        }
        if (reads_bytes()) {
            trees_.builder().rename(task.codes.byte_codes());
        } else {
            digits_ = io::buffer<u8>(space.memory(), shape.block_ranks);
        }
    }

    void announce(chunk_range range) {
        if (in_) return in_->announce(range);
        symbols_->forget_announced();
        symbols_->announce(shape_->first_rank(range), shape_->end_rank(range));
    }

    /// Writes the chunk's trees and digit counts, and passes on the higher digits.
    void encode(unsigned worker, size_t chunk) {
        if (out_) out_->open(worker, chunk);
        shape_->for_each_block(worker, chunk, [&](const block& at) {
            trees_.write(at, read_digits(at), task_->made.trees[chunk]);
            job_->advance(at.ranks);
        });
        for (size_t digit = 0; digit < task_->made.fan_out; ++digit) {
            task_->made.target(chunk, digit) = trees_.occurrences(digit);
        }
    }

    void stop() {
        if (out_) out_->close();
    }

  private:
    /// Whether the bytes of the BWT go into the trees as they are.
    bool reads_bytes() const { return task_->bwt.width == 8 && task_->in == nullptr && task_->out == nullptr; }

    const_bytes read_digits(const block& at) {
        if (reads_bytes()) return symbols_->bytes_from(at.first_rank, at.end_rank());
        const bytes digits = digits_.first(at.ranks);
        const auto take = [&, bits = shape_->digit_bits](u64 rank, u64 code) {
            digits[rank - at.first_rank] = static_cast<u8>(code & low_mask(bits));
            if (out_) out_->put(code & low_mask(bits), code >> bits);
        };
        if (in_) {
            for (u64 rank = at.first_rank; rank < at.end_rank(); ++rank) take(rank, in_->get(rank));
        } else {
            symbols_->for_each(at.first_rank, at.end_rank(),
                               [&](u64 rank, u64 symbol) { take(rank, task_->codes.find(symbol).value_or(0)); });
        }
        return digits;
    }

    io::job* job_;
    const geometry* shape_;
    const level_task* task_;
    std::optional<format::array_reader> symbols_;
    std::optional<higher_digits::reader> in_;
    std::optional<higher_digits::writer> out_;
    io::buffer<u8> digits_;
    tree_writer trees_;
};

void turn_counts_into_targets(level& made) {
    u64 next = 0;
    for (size_t digit = 0; digit < made.fan_out; ++digit) {
        for (size_t chunk = 0; chunk <= made.trees.size(); ++chunk)
            next += std::exchange(made.target(chunk, digit), next);
    }
}

void encode_level(io::scratch_space& space, const geometry& shape, const level_task& task) {
    task.made.trees.resize(shape.chunks());
    task.made.targets = io::buffer<u64>(space.memory(), (shape.chunks() + 1) * task.made.fan_out);
    per_worker<level_encoder> encoders(shape.workers, space, shape, task);
    chunk_handlers handlers;
    handlers.announce = [&](unsigned worker, chunk_range range) { encoders[worker].announce(range); };
    handlers.work = [&](unsigned worker, size_t chunk) { encoders[worker].encode(worker, chunk); };
    handlers.stop = [&](unsigned worker) { encoders[worker].stop(); };
    run_pass(space.owner(), shape, handlers);
    turn_counts_into_targets(task.made);
    if (task.out != nullptr) task.out->sort();
}

}  // namespace

bwt_levels::bwt_levels(io::scratch_space& space, const geometry& shape, const format::packed_array& bwt,
                       const symbol_codes& codes)
    : space_(&space), shape_(shape) {
    job().begin_phase("recode", shape.n * ceil_div(codes.code_bits(), shape.digit_bits));
    std::unique_ptr<higher_digits> in;
    u64 largest = codes.largest_code();
    do {
        level& made = passes_.emplace_back();
        made.fan_out = std::min(largest, low_mask(shape.digit_bits)) + 1;
        largest >>= shape.digit_bits;
        auto out = largest > 0 ? std::make_unique<higher_digits>(shape, made.fan_out, bit_width(largest)) : nullptr;
        encode_level(space, shape, {bwt, codes, in.get(), out.get(), made});
        in = std::move(out);
    } while (in);
}

u64 bwt_levels::sweep_cost() const {
    u64 cost = 0;
    for (const level& digits : passes_) {
        for (const tree_file& chunk : digits.trees) cost += chunk.sweep_cost;
    }
    return cost;
}

void bwt_levels::keep_in_ram(io::residency allowed) const {
    space_->keep_in_ram(allowed);
    job().parallel(shape_.workers, [&](unsigned worker) {
        io::read_ahead ahead(job());
        enter_ram(worker, &ahead);
    });
}

void bwt_levels::enter_ram(unsigned worker, io::read_ahead* ahead) const {
    for (const level& digits : passes_) {
        for (size_t chunk = worker; chunk < digits.trees.size(); chunk += shape_.workers) {
            digits.trees[chunk].data.enter_ram(ahead);
        }
    }
}

}  // namespace plcp_em::lf
