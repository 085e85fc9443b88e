// Scratch files, read as one.
#pragma once

#include <vector>

#include "io/scratch/scratch.hpp"

namespace plcp_em::io {

class concatenation final : public source {
  public:
    explicit concatenation(std::vector<scratch_file> parts) : parts_(std::move(parts)) {
        for (const scratch_file& part : parts_) starts_.push_back(starts_.back() + part.size());
    }

    std::string name() const override { return "scratch"; }
    u64 size() const override { return starts_.back(); }
    void announce(u64 offset, u64 size, read_ahead& ahead) const override {
        for_each_part(offset, size,
                      [&](const scratch_file& part, u64 at, u64 count) { part.announce(at, count, ahead); });
    }

  private:
    void fetch(u64 offset, bytes out, read_ahead* ahead) const override {
        for_each_part(offset, out.size(), [&](const scratch_file& part, u64 at, u64 count) {
            part.read(at, out.first(count), ahead);
            out = out.subspan(count);
        });
    }

    template <class t_visit>
    void for_each_part(u64 offset, u64 size, t_visit visit) const {
        auto part = static_cast<size_t>(std::upper_bound(starts_.begin(), starts_.end(), offset) - starts_.begin()) - 1;
        for (const u64 end = offset + size; offset < end; offset = starts_[++part]) {
            visit(parts_[part], offset - starts_[part], std::min(end, starts_[part + 1]) - offset);
        }
    }

    std::vector<scratch_file> parts_;
    std::vector<u64> starts_{0};
};

}  // namespace plcp_em::io
