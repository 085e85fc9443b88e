// One job for each product, with a checkpoint, and what it writes when nothing stops it.
#pragma once

#include "plcp_em/products.hpp"
#include "support/checks.hpp"

namespace plcp_em::test {

using file_map = std::map<std::string, std::string>;

std::vector<std::string> product_names();

class product_job {
  public:
    /// Runs it once without a checkpoint, and sets it to save at every chance. The checkpoint's folder then gets a file
    /// of the user's.
    explicit product_job(std::string product);

    report run();
    /// Runs it, and expects the bytes of the unbroken run, and none of our other files in either folder.
    testing::AssertionResult finishes();
    /// Whether each output is whole or missing.
    bool has_no_partial_output() const;
    /// Our files in the checkpoint's folder, but for the lock.
    file_map saved_files() const;
    /// Makes those the only ones, and removes the outputs.
    void reset(const file_map& saved = {}) const;

    folder in, out, checkpoint;
    options settings = quick_options();
    report last_report;
    std::vector<std::string> warnings;  ///< Of the last run.

  private:
    file_map outputs() const;

    std::string product_;
    file_map expected_;
};

}  // namespace plcp_em::test
