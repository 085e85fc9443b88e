// From the sorted suffixes of a byte string to the two output files.
#include "bwt/transform.hpp"

#include "bwt/planner.hpp"
#include "bwt/sort_suffixes.hpp"
#include "format/sdsl/int_vector.hpp"
#include "format/sdsl/vector_writer.hpp"
#include "io/files/disk_space.hpp"
#include "io/job.hpp"
#include "plcp_em/error.hpp"

namespace plcp_em::bwt {
namespace {

constexpr size_t output_buffer_bytes = 64 * kib;

/// The terminator's suffix comes first, and the terminator stands before the text's first suffix.
void write_terminated_bwt(sort_state& work, io::sink& to, sdsl_format format) {
    const u64 n = work.text.size + 1;
    const bool is_wide = work.text.text.width != 8;
    const format::vector_type type = is_wide ? format::vector_type::integers : format::vector_type::bytes;
    format::vector_writer out(work.job.memory(), output_buffer_bytes, to, {format, type, n, is_wide ? 9U : 8U});
    const auto put = [&](const_bytes symbols) {
        if (!is_wide) return out.append(symbols);
        for (const u8 symbol : symbols) out.put(symbol + 1U);
    };
    const u8 zero = 0;
    const auto put_terminator = [&] { is_wide ? out.put(0) : out.append(bytes_of(zero)); };

    if (n == 1) {
        put_terminator();
    } else {
        const u8 last = work.text.before(0);
        put(bytes_of(last));
    }
    work.bwt.drain([&](u64 row, const_bytes symbols) {
        const u64 terminator = work.leaves[0].first_row - row;
        work.job.advance(symbols.size());
        if (terminator >= symbols.size()) return put(symbols);
        put(symbols.first(terminator));
        put_terminator();
        put(symbols.subspan(terminator + 1));
    });
    out.finish();
}

/// Each rotation of the root stands for `copies` equal rotations of the text.
void write_repeated_bwt(sort_state& work, u64 copies, io::sink& to, sdsl_format format) {
    const u64 n = work.text.size * copies;
    format::vector_writer out(work.job.memory(), output_buffer_bytes, to, {format, format::vector_type::bytes, n, 8});
    u64 written = 0;
    work.bwt.drain([&](u64, const_bytes symbols) {
        if (copies == 1) {
            out.append(symbols);
            return work.job.advance(symbols.size());
        }
        for (const u8 symbol : symbols) {
            for (u64 copy = 0; copy < copies; ++copy) {
                out.put(symbol);
                if (++written % output_buffer_bytes == 0) work.job.advance(output_buffer_bytes);
            }
        }
    });
    out.finish();
}

/// Reads the rows of sampled positions. It is fast where positions mostly ascend.
class row_cursor {
  public:
    explicit row_cursor(const sort_state& work)
        : work_(&work), ahead_(work.job), tiles_(work.job.memory(), work.sizes.tile, work.sizes.page_symbols) {}

    u64 operator[](u64 position) {
        const tile_layout& layout = work_->sizes.tile;
        if (position - held_.begin >= held_.size()) load(position);
        if (position - tile_begin_ >= layout.symbols) {
            tile_begin_ = position - position % layout.symbols;
            samples_before_tile_ = work_->sampled.before(tile_begin_);
        }
        const tile home = tiles_[(tile_begin_ - held_.begin) / layout.symbols];
        return home.row(layout.sa_samples + work_->sampled.before(position) - samples_before_tile_);
    }

  private:
    void load(u64 position) {
        const u64 step = work_->sizes.page_symbols, begin = position - position % step;
        if (begin != held_.end || held_.size() == 0) {
            ahead_.clear();
            work_->tiles.announce({begin, work_->text.size}, ahead_);
        }
        held_ = {begin, std::min(begin + step, work_->text.size)};
        work_->tiles.read(held_, tiles_, &ahead_);
    }

    const sort_state* work_;
    io::read_ahead ahead_;
    tile_buffer tiles_;
    section held_;
    u64 tile_begin_ = 0, samples_before_tile_ = 0;
};

/// `rank_at(rows, position)` makes a rank in the user's text of the `row_cursor`'s rows.
template <class t_rank_at>
void write_samples(const sort_state& work, u64 n, io::sink& to, sdsl_format format, t_rank_at rank_at) {
    io::job& job = work.job;
    row_cursor rows(work);
    const unsigned width = std::max(bit_width(n - 1), 1U);
    format::vector_writer out(job.memory(), output_buffer_bytes, to,
                              {format, format::vector_type::integers, ceil_div(n, sample_rate), width});
    for (u64 position = 0; position < n; position += sample_rate) {
        out.put(rank_at(rows, position));
        if (position % mib == 0) job.poll();
    }
    out.finish_as_samples(sample_rate);
}

/// Refuses a text that is too long, and notes n.
void admit(io::job& job, const format::packed_array& text) {
    if (text.size > io::max_text_symbols) {
        throw input_error(
            text.name() + ": holds " + std::to_string(text.size) +
            " symbols, which is past the limit of 2^40 for building a BWT; split the text, or give its BWT");
    }
    job.summary().n = text.size;
}

/// A byte and an lt bit for each position, and the samples.
void require_scratch(io::job& job, const text_view& text) {
    io::require_disk(job.scratch_dir(), text.size + text.size / 4);
}

}  // namespace

void transform_linear(io::job& job, const format::packed_array& text, io::sink& bwt, io::sink* isa_samples,
                      sdsl_format format, const sort_tuning& overrides) {
    admit(job, text);
    const text_view body{text, std::max<u64>(text.size, 1) - 1};
    require_scratch(job, body);
    const byte_set alphabet = survey_terminated(job, text);
    job.summary().sigma = size_of(alphabet) + 1;

    const sampling sampled(body, isa_samples != nullptr ? 1 : 0);
    sort_state work(job, body, alphabet, sampled,
                    prepare_sort(job, {body.size, size_of(alphabet), sampled}, overrides));
    sort_suffixes(work);

    job.begin_phase("write BWT", text.size);
    const auto rank_at = [&](row_cursor& rows, u64 position) { return position == body.size ? 0 : 1 + rows[position]; };
    if (isa_samples != nullptr) write_samples(work, text.size, *isa_samples, format, rank_at);
    work.tiles.discard();
    write_terminated_bwt(work, bwt, format);
}

void transform_circular(io::job& job, const format::packed_array& text, io::sink& bwt, io::sink* isa_samples,
                        sdsl_format format, const sort_tuning& overrides) {
    admit(job, text);
    if (text.size == 0) throw input_error(text.name() + ": the text is empty; a circular string needs a symbol");
    const byte_set alphabet = survey(job, text);
    job.summary().sigma = size_of(alphabet);
    const text_view root = lyndon_root(job, text);
    const u64 copies = text.size / root.size;
    require_scratch(job, root);

    const sampling sampled(root, isa_samples != nullptr ? copies : 0);
    sort_state work(job, root, alphabet, sampled,
                    prepare_sort(job, {root.size, size_of(alphabet), sampled}, overrides));
    sort_suffixes(work);

    job.begin_phase("write BWT", text.size);
    const auto rank_at = [&](row_cursor& rows, u64 position) {
        return rows[(position + root.size - root.shift) % root.size] * copies + position / root.size;
    };
    if (isa_samples != nullptr) write_samples(work, text.size, *isa_samples, format, rank_at);
    work.tiles.discard();
    write_repeated_bwt(work, copies, bwt, format);
}

}  // namespace plcp_em::bwt
