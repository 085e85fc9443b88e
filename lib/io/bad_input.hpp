// The one kind of error after which a job's saved work is worthless.
#pragma once

#include "plcp_em/error.hpp"

namespace plcp_em::io {

/// The inputs themselves have proved bad, as opposed to an option or a path.
class bad_input : public input_error {
  public:
    using input_error::input_error;
};

}  // namespace plcp_em::io
