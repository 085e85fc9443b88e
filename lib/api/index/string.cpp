// The members of `index_job` that run the engine on the index's string.
#include "api/forecasts.hpp"
#include "api/identity.hpp"
#include "api/index/streams.hpp"
#include "api/steps.hpp"
#include "api/with_workspace.hpp"
#include "io/files/output.hpp"
#include "io/job.hpp"
#include "plcp_em/detail/index_job.hpp"

namespace plcp_em::detail {

void index_job::open(const inputs& from) {
    string_ = std::make_unique<api::open_inputs>(*job_, inputs_ = from);
    string_->require_shape(string_shape::linear, "an sdsl index");
    string_->require_fit_for_sdsl(symbols_);
    api::expect_phases(*job_, *string_, api::product::index);
    claim_checkpoint();
}

// What is saved does not depend on the index's type, or else has that in its name.
void index_job::claim_checkpoint() {
    api::claim_checkpoint(*job_, *string_, "sdsl index", {api::choice_of(format_), api::choice_of(symbols_)});
}

std::uint64_t index_job::n() const {
    return string_->n();
}

std::optional<staged_bwt> index_job::complete_bwt() {
    if (string_->has_bwt()) return std::nullopt;
    staged_bwt made{create(), {}};
    made.isa_samples = create();  // apart, since g++ 11 leaks the first member of an aggregate if the second throws
    const api::built_bwt built = string_->build_bwt(made.bwt.file_, made.isa_samples.file_, format_);
    if (made.bwt.file_->size() == 0) {  // they are an earlier run's, and sdsl opens only staged files
        copy_files(*job_, {built.bwt}, *made.bwt.file_);
        copy_files(*job_, {built.isa_samples}, *made.isa_samples.file_);
    }
    string_->adopt({made.bwt.file_, made.isa_samples.file_});
    if (string_->symbols() == symbols_) private_bwt_ = made.bwt;
    return made;
}

void index_job::serve(const index_request& request) {
    std::optional<io::output> plcp;
    if (request.plcp) plcp.emplace(*job_, *request.plcp);
    api::with_workspace(*job_, *string_, [&](walk::workspace& work) {
        api::serve_index_request(work, request, plcp ? &*plcp : nullptr);
    });
    if (plcp) plcp->commit();
}

staged_file index_job::stage_lcp() {
    staged_file lcp = create();
    api::with_workspace(*job_, *string_, [&](walk::workspace& work) {
        api::write_arrays(work, {{lcp.file_.get(), format_}});
    });
    return lcp;
}

void index_job::keep_only_bwt() {
    string_->keep_only_bwt();
}

}  // namespace plcp_em::detail
