// What tells the checkpoint of one job from that of another.
#pragma once

#include <optional>

#include "api/open_inputs.hpp"

namespace plcp_em::api {

/// Makes the job's checkpoint, if it has one, that of these inputs, and of the product called `name` with `choices`:
/// all that shapes its bytes. `checked` is one more input. Throws an `input_error` if the checkpoint is another job's.
void claim_checkpoint(io::job& job, const open_inputs& in, std::string_view name, const std::vector<u64>& choices,
                      const io::shared_source& checked = nullptr);

/// A flag, an enum or a number, which may be left open.
template <class T>
u64 choice_of(T value) {
    return static_cast<u64>(value);
}
template <class T>
u64 choice_of(const std::optional<T>& value) {
    return value ? 1 + static_cast<u64>(*value) : 0;
}

}  // namespace plcp_em::api
