#include "walk/text_check.hpp"

#include "io/job.hpp"
#include "io/scratch/concatenation.hpp"
#include "walk/column_codec.hpp"
#include "walk/proof_failure.hpp"

namespace plcp_em::walk {

namespace {

/// Packs the codes of bytes.
class code_packer {
  public:
    code_packer(const workspace& work, size_t batch_bytes, io::sink& to)
        : cpu_(work.shape().cpu),
          width_(work.codes.code_bits()),
          code_of_(work.codes.byte_codes()),
          codes_(work.memory(), batch_bytes),
          out_(work.memory(), work.job.request_bytes(), to) {}

    void put(const_bytes symbols) {
        cpu_->map_symbols(symbols, code_of_, codes_.data());
        pack_fields(codes_.first(symbols.size()), width_, bits_);
    }
    void finish() {
        bits_.finish();
        out_.flush();
    }

  private:
    const lf::kernels* cpu_;
    unsigned width_;
    lf::byte_map code_of_;
    io::buffer<u8> codes_;
    io::writer out_;
    io::bit_writer bits_{out_};
};

}  // namespace

text_check::text_check(workspace& work) : work_(&work), grid_(grid_of(work)), sums_(work.shape().workers) {
    fill_tables();
}

void text_check::fill_tables() {
    for (u64 symbol = 0; symbol < byte_hashes_.size(); ++symbol) byte_hashes_[symbol] = symbol_hash(symbol);
    for (u64 steps = 0; steps < step_hashes_.size(); ++steps) step_hashes_[steps] = step_hash(steps);
}

u64& text_check::walked_sum() {
    for (size_t worker = 1; worker < sums_.size(); ++worker) sums_[0].value += std::exchange(sums_[worker].value, 0);
    return sums_[0].value;
}

void text_check::describe(io::archive& saved) {
    saved.numbers(seed_, walker_seed_, walked_sum());
    fill_tables();
}

lf::digit_handlers text_check::handlers(u64 steps) {
    const auto read = [this, steps](unsigned worker, size_t pass, u8 digit, span<const lf::walker> walkers) {
        const u64 hashes = work_->shape().cpu->hash_walkers(walkers, walker_seed_);
        sums_[worker].value += hashes * step_hashes_[steps] * digit_hash(pass, digit);
    };
    return {read, nullptr};
}

u64 text_check::symbol_hash(u64 symbol) const {
    const std::optional<u64> code = work_->codes.find(symbol);
    if (!code) return mix(mix(symbol) - seed_);  // matches nothing that the walk reads
    const unsigned digit_bits = work_->shape().digit_bits;
    u64 hash = 0;
    for (size_t pass = 0; pass * digit_bits < work_->codes.code_bits(); ++pass) {
        hash += digit_hash(pass, *code >> (pass * digit_bits) & low_mask(digit_bits));
    }
    return hash;
}

template <class T>
u64 text_check::hash_symbols(const T* symbols, u64 first, u64 end) const {
    u64 total = 0;
    for (u64 id = first; id < end; ++id) {
        // A walker reads the symbol before its position, so it reads its last symbol first.
        u64 own = 0;
#pragma GCC unroll 4
        for (u64 steps = id + 1 == grid_.walkers() ? grid_.steps_of_last() : grid_.stride; steps > 0; --steps) {
            const u64 symbol = *symbols++;
            own +=
                step_hashes_[steps - 1] * (symbol < byte_hashes_.size() ? byte_hashes_[symbol] : symbol_hash(symbol));
        }
        total += walker_hash(id) * own;
    }
    return total;
}

u64 text_check::scan(u64 offset, u64 first, u64 end, io::sink* packed) const {
    const format::packed_array& text = *work_->from.text;
    const auto position_of = [&](u64 id) { return offset + std::min(id * grid_.stride, grid_.n); };
    const size_t batch_bytes = std::max(work_->shape().block_ranks, 8 * grid_.stride);
    const u64 batch_walkers = batch_bytes / (text.width == 8 ? 1 : 8) / grid_.stride;
    const io::buffer<u64> integers(work_->memory(), text.width == 8 ? 0 : batch_bytes / 8);
    format::array_reader in(work_->job, text, batch_bytes);
    in.announce(position_of(first), position_of(end));
    std::optional<code_packer> packer;
    if (packed != nullptr) packer.emplace(*work_, batch_bytes, *packed);
    u64 total = 0;
    for (; first < end; first += batch_walkers) {
        const u64 stop = std::min(first + batch_walkers, end), count = position_of(stop) - position_of(first);
        if (text.width == 8) {
            const const_bytes symbols = in.bytes_from(position_of(first), position_of(stop));
            total += hash_symbols(symbols.data(), first, stop);
            if (packer) packer->put(symbols);
        } else {
            in.read(position_of(first), integers.first(count));
            total += hash_symbols(integers.data(), first, stop);
        }
        work_->job.advance(count);
    }
    if (packer) packer->finish();
    return total;
}

bool text_check::packing_pays(u64 pairs) const {
    const bool are_dense = pairs > grid_.n / 4096;  // so that the comparisons scan, and do not seek
    return are_dense && work_->from.text->width == 8 && work_->codes.sigma() && work_->codes.code_bits() <= 4 &&
           grid_.n > 4 * std::min(work_->layout.segment_bytes, work_->layout.max_array_bytes);
}

format::packed_array text_check::finish(u64 pairs) {
    const format::packed_array& text = *work_->from.text;
    const unsigned workers = work_->shape().workers;
    work_->job.begin_phase("check text", text.size);
    const u64 walked = walked_sum();

    const u64 part_walkers =
        round_up(ceil_div(grid_.walkers(), work_->parts_for(grid_.n)), 64);  // so that each part is whole words
    const u64 parts = ceil_div(grid_.walkers(), part_walkers);
    std::vector<io::scratch_file> packed(packing_pays(pairs) ? parts : 0);
    for (u64 offset = 0; offset < text.size; offset += grid_.n) {  // more than once for a power
        std::atomic<u64> scanned{0};
        work_->job.parallel_for(workers, parts, [&](unsigned worker, size_t part) {
            io::sink* copy =
                offset == 0 && !packed.empty() ? &(packed[part] = io::scratch_file(work_->space, worker)) : nullptr;
            scanned += scan(offset, part * part_walkers, std::min((part + 1) * part_walkers, grid_.walkers()), copy);
        });
        if (scanned == walked) continue;
        throw proof_failure(text.name() + ": is not the text of " + work_->from.bwt.name() +
                            ": some symbols differ; remove it, since the text can be rebuilt from the BWT");
    }
    if (packed.empty()) return {text.source, text.offset_bytes, grid_.n, text.width};  // a power starts with its root
    return {std::make_shared<io::concatenation>(std::move(packed)), 0, grid_.n, work_->codes.code_bits()};
}

}  // namespace plcp_em::walk
