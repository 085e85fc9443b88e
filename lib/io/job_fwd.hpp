// For headers that only pass a job on, so that a change to job.hpp recompiles only the sources that use one.
#pragma once

namespace plcp_em::io {

class job;

}  // namespace plcp_em::io
