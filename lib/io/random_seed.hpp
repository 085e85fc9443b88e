#pragma once

#include <random>

#include "io/bits.hpp"

namespace plcp_em {

inline u64 random_seed() {
    std::random_device source;
    return u64{source()} << 32 | source();
}

}  // namespace plcp_em
