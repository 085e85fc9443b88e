// The features that follow from CPUID's answers, for CPUs that the test does not run on too.
#include "lf/kernels/cpu.hpp"

#include <gtest/gtest.h>

#include <fstream>
#include <iterator>
#include <set>
#include <sstream>

namespace plcp_em::test {
namespace {

constexpr u32 all = ~u32{0};

std::string names_of(const lf::cpu_features& has) {
    return std::string(has.ssse3 ? "ssse3" : "") + (has.avx2 ? " avx2" : "") + (has.bmi2 ? " bmi2" : "") +
           (has.avx512 ? " avx512" : "") + (has.has_slow_pext ? " slow" : "");
}

TEST(cpu, hygon_and_zhaoxin_get_their_vectors) {
    constexpr u32 avx2_and_bmi = 0x128, ymm = 7;
    EXPECT_EQ(names_of(lf::features_of({0x900f01, all, avx2_and_bmi, 0, ymm})), "ssse3 avx2 bmi2 slow");  // family 18h
    EXPECT_EQ(names_of(lf::features_of({0x507b0, all, avx2_and_bmi, 0, ymm})), "ssse3 avx2 bmi2");        // family 7
    EXPECT_EQ(names_of(lf::features_of({0xa00f11, all, avx2_and_bmi, 0, ymm})), "ssse3 avx2 bmi2");       // Zen 3
}

TEST(cpu, a_class_needs_popcnt_and_registers_that_the_system_saves) {
    EXPECT_EQ(names_of(lf::features_of({0, all, all, all, 0xe7})), "ssse3 avx2 bmi2 avx512");
    EXPECT_EQ(names_of(lf::features_of({0, all, all, all, 7})), "ssse3 avx2 bmi2");
    EXPECT_EQ(names_of(lf::features_of({0, all, all, all, 3})), "ssse3");
    EXPECT_EQ(names_of(lf::features_of({0, all ^ 1U << 23, all, all, 0xe7})), "");
}

#ifdef __x86_64__
TEST(cpu, linux_lists_the_same_features) {
    std::ifstream info("/proc/cpuinfo");
    std::string line;
    while (std::getline(info, line) && line.rfind("flags", 0) != 0) {
    }
    std::istringstream words(line);
    const std::set<std::string> flags(std::istream_iterator<std::string>(words), {});
    if (flags.empty()) GTEST_SKIP() << "there is no /proc/cpuinfo";
    EXPECT_EQ(lf::this_cpu().avx2, flags.count("avx2") > 0);
    EXPECT_EQ(lf::this_cpu().avx512, flags.count("avx512_vbmi2") > 0);
}
#endif

}  // namespace
}  // namespace plcp_em::test
