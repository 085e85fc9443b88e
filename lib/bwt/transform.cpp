// From the sorted suffixes of a byte string to the two output files.
#include "bwt/transform.hpp"

#include "bwt/isa_samples.hpp"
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
    work.bwt.drain(work.sizes.workers, [&](u64 row, const_bytes symbols) {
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
    work.bwt.drain(work.sizes.workers, [&](u64, const_bytes symbols) {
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

/// Refuses a text that is too long, and notes n.
void admit(io::job& job, const format::packed_array& text) {
    if (text.size > io::max_symbols) {
        throw input_error(text.name() + ": holds " + std::to_string(text.size) +
                          " symbols, which is past the limit of 2^44; split the text");
    }
    job.summary().n = text.size;
}

/// A byte and an lt bit for each position, and the samples.
void require_scratch(io::job& job, const text_view& text) {
    io::require_disk(job, job.scratch_dir(), text.size + text.size / 4);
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
                    prepare_sort(job, {body.size, size_of(alphabet), sampled, alphabet.back()}, overrides));
    sort_suffixes(work);

    job.begin_phase("write BWT", text.size);
    if (isa_samples != nullptr) write_isa_samples(work, 1, *isa_samples, format);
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
                    prepare_sort(job, {root.size, size_of(alphabet), sampled, alphabet.back()}, overrides));
    sort_suffixes(work);

    job.begin_phase("write BWT", text.size);
    if (isa_samples != nullptr) write_isa_samples(work, 0, *isa_samples, format);
    work.tiles.discard();
    write_repeated_bwt(work, copies, bwt, format);
}

}  // namespace plcp_em::bwt
