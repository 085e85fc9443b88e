#include "plcp/plcp_bits.hpp"

#include <list>

#include "io/job.hpp"
#include "walk/unary.hpp"

namespace plcp_em::plcp {

/// Encodes the cells of one part.
class plcp_bits::encoder {
  public:
    encoder(walk::workspace& work, unsigned worker, io::key_range cells, io::sorter& fixes, u64 cut_cell, u64 ram_bytes)
        : work_(&work),
          worker_(worker),
          cell_(cells.first),
          cut_cell_(cut_cell),
          corrections_(fixes, {2 * cells.first, 2 * cells.end}, ram_bytes),
          pending_(corrections_.next()),
          out_(work.memory(), work.job.request_bytes()),
          codes_(*work.shape().cpu, out_) {
        start_fragment(std::nullopt);
    }

    void encode(const_bytes gains) {
        work_->job.advance(gains.size());
        while (!gains.empty()) {
            if (cell_ == cut_cell_) start_fragment(std::nullopt);
            u64 plain = std::min(gains.size(), cut_cell_ > cell_ ? cut_cell_ - cell_ : gains.size());
            if (!pending_.empty()) plain = std::min(plain, corrections::cell_of(pending_[0]) - cell_);
            if (plain == 0) {
                encode_corrected(gains[0]);
            } else {
                codes_.put(gains.first(plain));
            }
            cell_ += std::max<u64>(plain, 1);
            gains = gains.subspan(std::max<u64>(plain, 1));
        }
    }

    std::list<fragment> finish() {
        end_fragment();
        return std::move(fragments_);
    }

  private:
    void encode_corrected(u64 zeros) {
        while (!pending_.empty() && corrections::cell_of(pending_[0]) == cell_) {
            const io::record next = pending_[0];
            pending_ = pending_.size() == 1 ? corrections_.next() : pending_.subspan(1);
            zeros = corrections::kind_of(next) == corrections::excess ? zeros + next.value : zeros_before(next.value);
        }
        if (zeros > work_->n()) format::throw_changed(work_->from.bwt.name());
        codes_.put(zeros);
    }

    /// The zeros that give this cell `value`: its one lies at bit value + 2 * cell, give or take a constant.
    u64 zeros_before(u64 value) {
        const fragment& open = fragments_.back();
        if (open.first_value) return value - *open.first_value + 2 * (cell_ - open.first_cell) - codes_.size();
        start_fragment(value);
        return 0;
    }

    void start_fragment(std::optional<u64> first_value) {
        end_fragment();
        fragments_.push_back({cell_, first_value, 0, io::scratch_file(work_->space, worker_)});
        out_.open(fragments_.back().words);
    }

    void end_fragment() {
        if (fragments_.empty()) return;
        fragments_.back().bits = codes_.size();
        codes_.finish();
        out_.flush();
        if (fragments_.back().bits == 0) fragments_.pop_back();
    }

    walk::workspace* work_;
    unsigned worker_;
    u64 cell_, cut_cell_;
    io::sorted_reader corrections_;
    span<const io::record> pending_;
    std::list<fragment> fragments_;
    io::writer out_;
    walk::unary_encoder codes_;
};

plcp_bits::plcp_bits(walk::workspace& work, walk::column_table& gains, corrections& fixes, u64 position_of_rank_0)
    : work_(&work), shift_(work.n() - 1 - position_of_rank_0), first_cell_(fixes.cell_at(position_of_rank_0 + 1)) {
    work.job.begin_phase("encode", work.n());
    work.space.keep_in_ram(work.layout.during_encoding);
    std::vector<std::list<fragment>> parts(gains.parts());
    const u64 worker_bytes = work.memory().free_bytes() / work.shape().workers;
    work.job.parallel_for(work.shape().workers, gains.parts(), [&](unsigned worker, size_t part) {
        encoder cells(work, worker, gains.cells_of(part), fixes.records(), first_cell_,
                      walk::share::corrections.of(worker_bytes));
        gains.read_part(part, walk::share::gain_columns.of(worker_bytes),
                        [&](const_bytes some) { cells.encode(some); });
        parts[part] = cells.finish();
    });
    for (std::list<fragment>& part : parts) std::move(part.begin(), part.end(), std::back_inserter(fragments_));
    const auto is_first = [this](const fragment& each) { return each.first_cell == first_cell_; };
    std::rotate(fragments_.begin(), std::find_if(fragments_.begin(), fragments_.end(), is_first), fragments_.end());
}

void plcp_bits::describe(io::archive& saved) {
    saved.apart_for(io::next_read::at_once);
    saved.numbers(shift_, first_cell_);
    saved.list(fragments_, [&](fragment& each) {
        bool is_known = each.first_value.has_value();
        u64 first_value = each.first_value.value_or(0);
        saved.numbers(each.first_cell, is_known, first_value, each.bits);
        if (is_known) each.first_value = first_value;
        saved.file(each.words);
    });
}

void plcp_bits::write(io::sink& to) const {
    const u64 n = work_->n();
    io::reader in(work_->memory(), work_->shape().stream_bytes, io::read_ahead(work_->job));
    for (const fragment& each : fragments_) in.announce(each.words);
    io::writer out(work_->memory(), work_->job.request_bytes(), to);
    io::bit_writer bits(out);
    u64 written = 0;
    for (const fragment& each : fragments_) {
        in.open(each.words);
        io::bit_reader source(in);
        u64 left = each.bits;
        if (each.first_value) {
            const u64 first_one = *each.first_value + 2 * ((each.first_cell + n - first_cell_) % n);
            bits.put_zeros(std::max(first_one, written) - written);
            written = std::max(first_one, written);
        } else if (written == 0) {
            source.get(1);  // the paper's K has one more zero in front
            --left;
        }
        written += left;
        for (std::array<u64, 1024> words; left >= 64;) {
            const span<u64> some(words.data(), std::min<u64>(words.size(), left / 64));
            source.get_words(some);
            bits.put_words(some);
            left -= 64 * some.size();
            work_->job.advance(64 * some.size());
        }
        bits.put(source.get(static_cast<unsigned>(left)), static_cast<unsigned>(left));
    }
    bits.finish();
    out.flush();
    if (written != 2 * n - 1) format::throw_changed(work_->from.bwt.name());
}

}  // namespace plcp_em::plcp
