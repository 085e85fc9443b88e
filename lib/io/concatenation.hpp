// Scratch files, read as one.
#pragma once

#include <vector>

#include "io/scratch.hpp"

namespace plcp_em::io {

class concatenation final : public source {
  public:
    explicit concatenation(std::vector<scratch_file> parts) : parts_(std::move(parts)) {
        for (const scratch_file& part : parts_) starts_.push_back(starts_.back() + part.size());
    }

    std::string name() const override { return "scratch"; }
    u64 size() const override { return starts_.back(); }
    void read(u64 offset, bytes out) const override {
        auto part = static_cast<size_t>(std::upper_bound(starts_.begin(), starts_.end(), offset) - starts_.begin()) - 1;
        for (; !out.empty(); ++part) {
            const size_t count = std::min(out.size(), starts_[part + 1] - offset);
            parts_[part].read(offset - starts_[part], out.first(count));
            offset += count;
            out = out.subspan(count);
        }
    }

  private:
    std::vector<scratch_file> parts_;
    std::vector<u64> starts_{0};
};

}  // namespace plcp_em::io
