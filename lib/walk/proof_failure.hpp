// The one error that another reading of a BWT's file might mend.
#pragma once

#include "plcp_em/error.hpp"

namespace plcp_em::walk {

/// The symbols are no BWT, or not that of the text and the samples beside them.
class proof_failure : public input_error {
  public:
    using input_error::input_error;
};

}  // namespace plcp_em::walk
