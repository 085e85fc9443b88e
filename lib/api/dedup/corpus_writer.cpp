#include "api/dedup/corpus_writer.hpp"

#include "api/dedup/cutter.hpp"
#include "format/compression/packer.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/checkpoint/saved_output.hpp"
#include "io/checkpoint/saved_state.hpp"

namespace plcp_em::api {
namespace {

class corpus_writer {
  public:
    corpus_writer(io::job& job, const inputs& from, const dedup_request& wanted, const corpus_cuts& found,
                  const output_folder& folder)
        : job_(&job),
          from_(&from),
          wanted_(&wanted),
          found_(&found),
          folder_(&folder),
          cuts_(job, found.documents, found.match_bits, wanted.min_length),
          all_counts_(io::open_temporary(job)),
          state_(job, "files", [this](io::archive& saved) {
              saved.numbers(files_, stamps_);
              saved_counts_->describe(saved);
          }) {}

    io::shared_source run() {
        resume();
        for (; files_ < from_->text.size(); ++files_) {
            state_.offer(totals_of(files_).text_bytes + mib);  // the syncs of a file take about as long as that
            write_file(from_->text[files_], totals_of(files_));
            stamps_ = mix(stamps_ + folder_->stamp_of(from_->text[files_]));
        }
        saved_counts_->finish();
        return all_counts_;
    }

  private:
    format::file_totals totals_of(u64 file) const {
        format::file_totals totals{};
        found_->files->read(file * sizeof totals, bytes_of(totals));
        return totals;
    }

    /// The files of an earlier run count only while they are as it has left them.
    void resume() {
        saved_counts_.emplace(*job_, *all_counts_);
        if (!state_.load()) return;
        u64 stamps = 0;
        for (u64 file = 0; file < std::min<u64>(files_, from_->text.size()); ++file)
            stamps = mix(stamps + folder_->stamp_of(from_->text[file]));
        if (stamps != stamps_) {
            job_->warn(wanted_->folder +
                       ": does not hold the files that an earlier run has written, so all are written again");
            files_ = stamps_ = 0;
            saved_counts_.emplace(*job_, *all_counts_);
        }
        for (u64 file = 0; file < files_; ++file) {
            for (u64 left = totals_of(file).documents; left > 0; --left, ++documents_before_) cuts_.next_document();
            job_->advance(format::total_bytes_of(*job_, {from_->text[file]}));
        }
    }

    /// A NumPy header states the tokens that are left, so a second list runs ahead.
    u64 tokens_left(const format::file_totals& totals) {
        if (!ahead_) ahead_.emplace(*job_, found_->documents, found_->match_bits, wanted_->min_length);
        for (; documents_ahead_ < documents_before_; ++documents_ahead_) ahead_->next_document();
        u64 tokens = 0;
        for (; documents_ahead_ < documents_before_ + totals.documents; ++documents_ahead_) {
            const format::document& own = ahead_->next_document();
            if (ahead_->is_all_cut()) continue;
            tokens += own.symbols + (own.rest > 0 ? 1 : 0);
            while (const std::optional<io::key_range> range = ahead_->next_range()) tokens -= range->end - range->first;
        }
        return tokens;
    }

    void write_file(const input_file& input, const format::file_totals& totals) {
        format::corpus_file file(*job_, input, from_->text_form);
        io::output target = folder_->open(*job_, input);
        io::saved_output saved_file(*job_, target);
        format::packer out(*job_, file.in.from(), saved_file);
        dedup_counts counts;
        counts.bad_lines = totals.bad_lines;
        u64 sum_so_far = 0;
        io::saved_state part(*job_, "files/" + std::to_string(files_), [&](io::archive& saved) {
            saved.memory(bytes_of(counts));
            saved.numbers(sum_so_far);
            saved_file.describe(saved);
        });
        if (part.load()) {
            for (u64 left = counts.documents_in; left > 0; --left)
                file.in.pass(cuts_.next_document().size_bytes(), nullptr);
            if (file.in.checksum() != sum_so_far) {  // that run has read other bytes, and did not live to see it
                io::clear_checkpoint(*job_);
                format::throw_changed(file.in.name());
            }
        } else if (file.npy) {
            const std::string header = format::npy_header_for(file.npy->type, tokens_left(totals));
            out.append(as_bytes(span<const char>(header)));
        }

        // Members end at the same places whether or not the job saves there.
        cutter documents(*job_, file, *wanted_, out);
        for (part.offer();; part.offer()) {
            for (const u64 end = file.in.offset() + out.batch_bytes();
                 counts.documents_in < totals.documents && file.in.offset() < end;)
                documents.copy_document(cuts_, counts);
            if (counts.documents_in == totals.documents) break;
            out.flush();
            sum_so_far = file.in.checksum();
            if (std::exchange(files_staged_, files_) != files_) state_.save_with_next();
        }
        file.in.pass(~u64{0}, &out);
        if (file.in.checksum() != totals.checksum) format::throw_changed(file.in.name());
        out.flush();
        saved_file.finish();
        target.commit();
        saved_file.let_go();
        saved_counts_->append(bytes_of(counts));
        documents_before_ += totals.documents;
    }

    io::job* job_;
    const inputs* from_;
    const dedup_request* wanted_;
    const corpus_cuts* found_;
    const output_folder* folder_;
    cut_list cuts_;
    std::optional<cut_list> ahead_;
    u64 documents_before_ = 0, documents_ahead_ = 0;
    std::shared_ptr<io::file> all_counts_;
    std::optional<io::saved_output> saved_counts_;
    u64 files_ = 0, stamps_ = 0;  // of those that are in place
    std::optional<u64> files_staged_;
    io::saved_state state_;
};

}  // namespace

io::shared_source write_corpus(io::job& job, const inputs& from, const dedup_request& wanted, const corpus_cuts& found,
                               const output_folder& folder) {
    job.begin_phase("write corpus", format::total_bytes_of(job, from.text));
    return corpus_writer(job, from, wanted, found, folder).run();
}

}  // namespace plcp_em::api
