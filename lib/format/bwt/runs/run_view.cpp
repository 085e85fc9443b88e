#include "format/bwt/runs/run_view.hpp"

#include "io/files/file.hpp"
#include "io/job.hpp"
#include "io/scratch/stream.hpp"

namespace plcp_em::format {
namespace {

class run_view final : public io::source {
  public:
    run_view(scanned_runs runs, const run_codes& codes, u64 code_bytes)
        : runs_(std::move(runs)), codes_(codes), code_bytes_(code_bytes) {}
    std::string name() const override { return runs_.layout->name(); }
    u64 size() const override { return runs_.totals.symbols * code_bytes_; }

  private:
    void fetch(u64 offset, bytes out, io::read_ahead* /*ahead*/) const override {
        auto [group, first_rank] = locate(offset / code_bytes_);
        u64 at = first_rank * code_bytes_;  // of the next run
        const u64 end = offset + out.size();
        run_batches batches([&](span<const run> some) {
            u64 next = at;
            for (const run& each : some) {
                const u64 begin = std::max(next, offset);
                next += each.length * code_bytes_;
                if (begin < std::min(next, end))
                    fill(out.subspan(begin - offset), std::min(next, end) - begin, begin, code_of(each.symbol));
            }
            at = next;
        });
        while (at < end) {
            if (group == runs_.layout->groups()) throw_changed(name());
            runs_.layout->decode(group++, batches);
            batches.flush();
        }
    }

    u64 code_of(u64 symbol) const {
        return symbol < 256 ? codes_.of_bytes[symbol] : symbol == codes_.terminator ? 0 : symbol;
    }

    /// Sets `size` bytes of `out`, which starts at `offset` in the view, and maybe more.
    void fill(bytes out, u64 size, u64 offset, u64 code) const {
        if (code_bytes_ > 1) {
            for (u64 i = 0; i < size; ++i) out[i] = static_cast<u8>(code >> 8 * ((offset + i) % code_bytes_));
        } else if (size <= 32 && out.size() >= 32) {
            std::memset(out.data(), static_cast<int>(code), 32);  // at a fixed size it has no branch
        } else {
            std::memset(out.data(), static_cast<int>(code), size);
        }
    }

    /// The group that holds `rank`, and its first rank.
    std::pair<u64, u64> locate(u64 rank) const {
        std::array<u64, 128> ends{};
        u64 low = 0, high = runs_.layout->groups(), first_rank = 0;
        while (high - low > ends.size()) {
            const u64 middle = (low + high) / 2;
            runs_.group_ends->read(8 * middle, bytes_of(ends[0]));
            if (ends[0] > rank) {
                high = middle;
            } else {
                low = middle + 1;
                first_rank = ends[0];
            }
        }
        runs_.group_ends->read(8 * low, as_bytes(span<u64>(ends).first(high - low)));
        for (size_t i = 0; low < high && ends[i] <= rank; ++low) first_rank = ends[i++];
        return {low, first_rank};
    }

    scanned_runs runs_;
    run_codes codes_;
    u64 code_bytes_;
};

}  // namespace

scanned_runs scan_runs(io::job& job, std::shared_ptr<const run_layout> layout) {
    job.begin_phase("scan runs", layout->groups());
    run_totals found;
    u64 previous = 0;
    run_batches batches([&](span<const run> some) {
        for (const auto [symbol, length] : some) {
            if (length == 0) layout->refuse("run " + std::to_string(found.records) + " has the length 0");
            if (length > io::max_symbols - found.symbols) layout->refuse("its runs are past the limit of 2^44 symbols");
            found.maximal_runs += found.records++ == 0 || symbol != previous ? 1 : 0;
            found.symbols += length;
            previous = symbol;
            if (symbol < found.counts.size()) found.counts[symbol] += length;
            if (symbol < found.smallest) found.smallest_count = 0;
            found.smallest = std::min(found.smallest, symbol);
            found.smallest_count += symbol == found.smallest ? length : 0;
            found.largest = std::max(found.largest, symbol);
        }
    });
    const std::shared_ptr<io::file> ends = io::open_temporary(job);
    io::writer out(job.memory(), 16 * kib, *ends);
    for (u64 group = 0; group < layout->groups(); ++group) {
        layout->decode(group, batches);
        batches.flush();
        out.put(found.symbols);
        job.advance(1);
    }
    out.flush();
    layout->check(found);
    if (found.symbols == 0) layout->refuse("holds no runs");
    return {std::move(layout), found, ends};
}

packed_array unpacked_runs(const scanned_runs& runs, const run_codes& codes) {
    u64 largest = runs.totals.largest < 256 ? 1 : runs.totals.largest;
    for (size_t byte = 0; byte < 256; ++byte)
        largest = std::max<u64>(largest, runs.totals.counts[byte] > 0 ? codes.of_bytes[byte] : 0);
    const auto width = static_cast<unsigned>(round_up(bit_width(largest), 8));
    return {std::make_shared<run_view>(runs, codes, width / 8), 0, runs.totals.symbols, width};
}

}  // namespace plcp_em::format
