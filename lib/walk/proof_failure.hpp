// The one error that another reading of a BWT's file might mend.
#pragma once

#include "io/bad_input.hpp"

namespace plcp_em::walk {

/// The symbols are no BWT, or not that of the text and the samples beside them.
class proof_failure : public io::bad_input {
  public:
    using bad_input::bad_input;
};

}  // namespace plcp_em::walk
