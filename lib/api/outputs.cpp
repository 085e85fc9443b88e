#include "api/outputs.hpp"

#include "plcp_em/error.hpp"

namespace plcp_em::api {

io::output& outputs::add(const output_file& target, file_role role, const std::string& format) {
    io::output& added = open_.emplace_back(*job_, target, inputs_);
    for (const io::output& other : open_) {
        if (&other == &added || !other.collides_with(added)) continue;
        throw input_error(target.name + ": is the path of both outputs; choose two paths");
    }
    reports_.push_back({role, target.name, format});
    return added;
}

void outputs::commit() {
    job_->begin_phase("sync", 0);
    for (io::output& each : open_) each.seal();
    job_->begin_phase("sync", 0);  // the last moment at which cancelling keeps the earlier files
    auto noted = reports_.begin();
    for (io::output& each : open_) {
        each.commit();
        noted->written_bytes = each.size();
        job_->facts().files.push_back(*noted++);
    }
}

}  // namespace plcp_em::api
