#include "plcp/plcp_bits.hpp"

#include <list>

#include "order/unary.hpp"

namespace plcp_em::plcp {

/// Encodes the rows of one part.
class plcp_bits::encoder {
  public:
    encoder(order::workspace& work, unsigned worker, io::key_range rows, io::sorter& fixes, u64 cut_row, u64 ram_bytes)
        : work_(&work),
          worker_(worker),
          row_(rows.first),
          cut_row_(cut_row),
          corrections_(fixes, {2 * rows.first, 2 * rows.end}, ram_bytes),
          pending_(corrections_.next()),
          out_(work.memory(), work.job.request_bytes()),
          codes_(*work.shape().cpu, out_) {
        start_segment(std::nullopt);
    }

    void encode(const_bytes gains) {
        work_->job.advance(gains.size());
        while (!gains.empty()) {
            if (row_ == cut_row_) start_segment(std::nullopt);
            u64 plain = std::min(gains.size(), cut_row_ > row_ ? cut_row_ - row_ : gains.size());
            if (!pending_.empty()) plain = std::min(plain, corrections::row_of(pending_[0]) - row_);
            if (plain == 0) {
                encode_corrected(gains[0]);
            } else {
                codes_.put(gains.first(plain));
            }
            row_ += std::max<u64>(plain, 1);
            gains = gains.subspan(std::max<u64>(plain, 1));
        }
    }

    std::list<segment> finish() {
        end_segment();
        return std::move(segments_);
    }

  private:
    void encode_corrected(u64 zeros) {
        while (!pending_.empty() && corrections::row_of(pending_[0]) == row_) {
            const io::record next = pending_[0];
            pending_ = pending_.size() == 1 ? corrections_.next() : pending_.subspan(1);
            zeros = corrections::kind_of(next) == corrections::excess ? zeros + next.value : zeros_before(next.value);
        }
        if (zeros > work_->n()) format::throw_changed(work_->from.bwt.name());
        codes_.put(zeros);
    }

    /// The zeros that give this row `value`: its one lies at bit value + 2 * row, give or take a constant.
    u64 zeros_before(u64 value) {
        const segment& open = segments_.back();
        if (open.first_value) return value - *open.first_value + 2 * (row_ - open.first_row) - codes_.size();
        start_segment(value);
        return 0;
    }

    void start_segment(std::optional<u64> first_value) {
        end_segment();
        segments_.push_back({row_, first_value, 0, io::scratch_file(work_->space, worker_)});
        out_.open(segments_.back().words);
    }

    void end_segment() {
        if (segments_.empty()) return;
        segments_.back().bits = codes_.size();
        codes_.finish();
        out_.flush();
        if (segments_.back().bits == 0) segments_.pop_back();
    }

    order::workspace* work_;
    unsigned worker_;
    u64 row_, cut_row_;
    io::sorted_reader corrections_;
    span<const io::record> pending_;
    std::list<segment> segments_;
    io::writer out_;
    order::unary_encoder codes_;
};

plcp_bits::plcp_bits(order::workspace& work, order::column_table& gains, corrections& fixes, u64 position_of_rank_0)
    : work_(&work), shift_(work.n() - 1 - position_of_rank_0), first_row_(fixes.row_at(position_of_rank_0 + 1)) {
    work.job.begin_phase("encode", work.n());
    work.space.keep_in_ram(work.layout.during_encoding);
    std::vector<std::list<segment>> parts(gains.parts());
    const u64 ram_bytes = work.memory().free_bytes() / 5 / work.shape().workers;
    work.job.parallel_for(work.shape().workers, gains.parts(), [&](unsigned worker, size_t part) {
        encoder rows(work, worker, gains.rows_of(part), fixes.records(), first_row_, 3 * ram_bytes);
        gains.read_part(part, ram_bytes, [&](const_bytes some) { rows.encode(some); });
        parts[part] = rows.finish();
    });
    for (std::list<segment>& part : parts) std::move(part.begin(), part.end(), std::back_inserter(segments_));
    const auto is_first = [this](const segment& each) { return each.first_row == first_row_; };
    std::rotate(segments_.begin(), std::find_if(segments_.begin(), segments_.end(), is_first), segments_.end());
}

void plcp_bits::write(io::sink& to) const {
    const u64 n = work_->n();
    io::reader in(work_->memory(), work_->shape().stream_bytes, io::read_ahead(work_->job));
    for (const segment& each : segments_) in.announce(each.words);
    io::writer out(work_->memory(), work_->job.request_bytes(), to);
    io::bit_writer bits(out);
    u64 written = 0;
    for (const segment& each : segments_) {
        in.open(each.words);
        io::bit_reader source(in);
        u64 left = each.bits;
        if (each.first_value) {
            const u64 first_one = *each.first_value + 2 * ((each.first_row + n - first_row_) % n);
            bits.put_zeros(std::max(first_one, written) - written);
            written = std::max(first_one, written);
        } else if (written == 0) {
            source.get(1);  // the paper's K has one more zero in front
            --left;
        }
        written += left;
        for (; left >= 64; left -= 64) {
            bits.put(source.get(64), 64);
            if (left % mib < 64) work_->job.advance(mib);
        }
        bits.put(source.get(static_cast<unsigned>(left)), static_cast<unsigned>(left));
    }
    bits.finish();
    out.flush();
    if (written != 2 * n - 1) format::throw_changed(work_->from.bwt.name());
}

}  // namespace plcp_em::plcp
