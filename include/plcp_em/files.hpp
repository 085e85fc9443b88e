// How the engine's entry points name their files.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace plcp_em {

/// The generation of sdsl whose `int_vector` header is written. Both are always read.
enum class sdsl_format { v2, v3 };

/// What an `int_vector` file holds: `int_vector<8>`, or `int_vector<>` of any width.
enum class alphabet { bytes, integers };

/// A file to read. It is opened read-only.
struct input_file {
    std::string name;
    /// If set, these bytes stand for the file, and `name` serves only for messages.
    std::optional<std::string_view> contents = std::nullopt;
};

/// A file to write. It appears whole or not at all.
struct output_file {
    std::string name;
    /// If set, it receives the file's bytes in order, on the caller's thread, and nothing is written to `name`.
    /// What it has received is void if the job throws.
    std::function<void(std::string_view)> receiver = nullptr;
};

}  // namespace plcp_em
