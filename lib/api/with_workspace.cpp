#include "api/with_workspace.hpp"

#include "io/checkpoint/checkpoint.hpp"
#include "plcp/period.hpp"
#include "walk/derive/prepare_samples.hpp"
#include "walk/proof_failure.hpp"
#include "walk/sampled_walk.hpp"

namespace plcp_em::api {

void with_workspace(io::job& job, open_inputs& in, const product_steps& make) {
    in.complete_bwt();
    for (in.resume_reading();;) {
        try {
            with_workspace(job, in.arrays(), {}, make);
            return in.accept_reading();
        } catch (const walk::proof_failure& failure) {
            in.give_up_reading(failure.what());
        } catch (const io::bad_input&) {
            io::clear_checkpoint(job);
            throw;
        }
    }
}

void with_workspace(io::job& job, const walk::bwt_arrays& from, const walk::tuning& overrides,
                    const product_steps& make) {
    walk::bwt_arrays admitted = walk::admit(job, from, overrides);
    walk::workspace work(job, std::move(admitted), plcp::primitive_root(job, from), overrides);
    walk::prepare_samples(work);
    try {
        make(work);
    } catch (const walk::walk_failure&) {
        walk::blame_input(work);
    } catch (const io::too_many_equal_keys&) {  // walkers that share a rank
        walk::blame_input(work);
    }
    work.levels.reset();
    work.samples.reset();
    work.space.shrink();  // on all threads, which closing the files would not be
}

}  // namespace plcp_em::api
