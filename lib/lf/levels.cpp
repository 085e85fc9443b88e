#include "lf/levels.hpp"

#include "io/concatenation.hpp"
#include "lf/block_tree.hpp"

namespace plcp_em::lf {
namespace {

/// The codes, or what the passes before have left of them.
struct pass_input {
    format::packed_array values;
    const symbol_codes* codes;  // null if the values are codes already
    u64 largest;
};

/// What one worker needs to encode its chunks of a level.
class level_encoder {
  public:
    level_encoder(io::scratch_space& space, const geometry& shape, const pass_input& in, level& out)
        : space_(&space),
          shape_(&shape),
          in_(&in),
          out_(&out),
          rest_bytes_(ceil_div(bit_width(in.largest >> shape.digit_bits), 8)),
          values_(space.memory(), in.values, shape.stream_bytes),
          digits_(space.memory(), shape.block_ranks),
          builder_(space.memory(), shape),
          trees_(space.memory(), shape.stream_bytes) {
        if (reads_bytes() && in.codes != nullptr) builder_.rename(in.codes->byte_codes());
        if (rest_bytes_ == 0) return;
        const size_t buffer_bytes =
            std::clamp<size_t>(floor_pow2(shape.cursor_bytes / out.fan_out), 8, shape.stream_bytes);
        for (size_t digit = 0; digit < out.fan_out; ++digit) rests_.emplace_back(space.memory(), buffer_bytes);
    }

    size_t rest_bytes() const { return rest_bytes_; }

    /// Writes the chunk's trees and digit counts. The higher digits of each symbol go to the file for its digit.
    void encode(unsigned worker, size_t chunk, span<io::scratch_file> rest_files) {
        trees_.open(out_->trees[chunk] = io::scratch_file(*space_, worker));
        for (size_t digit = 0; digit < rests_.size(); ++digit) {
            rests_[digit].open(rest_files[digit] = io::scratch_file(*space_, worker));
        }
        shape_->for_each_block(worker, chunk, [&](const block& at) {
            const block_tree& tree = builder_.write(read_digits(at), trees_);
            for (size_t leaf = 0; leaf < tree.root().end_leaf; ++leaf) {
                const tree_node node{leaf, leaf + 1, 0};
                out_->target(chunk, tree.symbol(node)) += tree.size(node);
            }
            space_->owner().advance(at.ranks);
        });
        trees_.flush();
        for (io::writer& rest : rests_) rest.flush();
    }

  private:
    /// Whether the bytes of the input go into the trees as they are.
    bool reads_bytes() const { return in_->values.width == 8 && rest_bytes_ == 0; }

    const_bytes read_digits(const block& at) {
        const bytes digits = digits_.first(at.ranks);
        if (reads_bytes()) {
            in_->values.source->read(in_->values.offset_bytes + at.first_rank, digits);
            return digits;
        }
        values_.for_each(at.first_rank, at.end_rank(), [&](u64 rank, u64 value) {
            const u64 code = in_->codes != nullptr ? in_->codes->find(value).value_or(0) : value;
            const u64 digit = code & low_mask(shape_->digit_bits), rest = code >> shape_->digit_bits;
            digits[rank - at.first_rank] = static_cast<u8>(digit);
            if (rest_bytes_ > 0) rests_[digit].write(bytes_of(rest).first(rest_bytes_));
        });
        return digits;
    }

    io::scratch_space* space_;
    const geometry* shape_;
    const pass_input* in_;
    level* out_;
    size_t rest_bytes_;
    format::array_reader values_;
    io::buffer<u8> digits_;
    tree_builder builder_;
    io::writer trees_;
    std::vector<io::writer> rests_;
};

void turn_counts_into_targets(level& made) {
    u64 next = 0;
    for (size_t digit = 0; digit < made.fan_out; ++digit) {
        for (size_t chunk = 0; chunk <= made.trees.size(); ++chunk)
            next += std::exchange(made.target(chunk, digit), next);
    }
}

/// Encodes the lowest digit of `in`, and replaces `in` by the other digits, sorted by that one.
level encode_level(io::scratch_space& space, const geometry& shape, pass_input& in) {
    level made;
    made.fan_out = std::min(in.largest, low_mask(shape.digit_bits)) + 1;
    made.trees.resize(shape.chunks());
    made.targets = io::buffer<u64>(space.memory(), (shape.chunks() + 1) * made.fan_out);

    per_worker<level_encoder> encoders(shape.workers, space, shape, in, made);
    const size_t rest_bytes = encoders[0].rest_bytes();
    std::vector<io::scratch_file> rests(rest_bytes > 0 ? made.fan_out * shape.chunks() : 0);
    space.owner().parallel_for(shape.workers, shape.chunks(), [&](unsigned worker, size_t chunk) {
        std::vector<io::scratch_file> files(rest_bytes > 0 ? made.fan_out : 0);
        encoders[worker].encode(worker, chunk, files);
        for (size_t digit = 0; digit < files.size(); ++digit)
            rests[digit * shape.chunks() + chunk] = std::move(files[digit]);
    });
    turn_counts_into_targets(made);

    const auto sorted = std::make_shared<io::concatenation>(std::move(rests));
    in = {{sorted, 0, shape.n, static_cast<unsigned>(8 * rest_bytes)}, nullptr, in.largest >> shape.digit_bits};
    return made;
}

}  // namespace

bwt_levels::bwt_levels(io::scratch_space& space, const geometry& shape, const format::packed_array& bwt,
                       const symbol_codes& codes)
    : space_(&space), shape_(shape) {
    job().begin_phase("recode", shape.n * ceil_div(codes.code_bits(), shape.digit_bits));
    pass_input in{bwt, &codes, codes.largest_code()};
    do {
        passes_.push_back(encode_level(space, shape, in));
    } while (in.largest > 0);
}

}  // namespace plcp_em::lf
