// Folders, texts and the naive oracle for the tests of the sdsl adapters.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include <plcp_em/error.hpp>
#include <sdsl/int_vector.hpp>

extern template class sdsl::int_vector_buffer<0>;
extern template class sdsl::int_vector_buffer<8>;

namespace sdsl_test {

using values = std::vector<std::uint64_t>;

/// A folder that goes with this object. Its name has a space and a letter outside ASCII.
class folder {
  public:
    folder();
    folder(const folder&) = delete;
    folder& operator=(const folder&) = delete;
    ~folder();

    const std::string& path() const { return path_; }
    /// Returns the path of the file.
    std::string write(const std::string& name, const std::string& contents) const;
    /// Each entry's name, with the time of its last change and its contents.
    std::map<std::string, std::string> snapshot() const;
    /// A cache in this folder, from which nothing is deleted.
    sdsl::cache_config cache() const { return {false, path_, "id"}; }

  private:
    std::string path_;
};

/// Of a file on disk or a RAM file.
std::string contents_of(const std::string& name);

template <class T>
std::string bytes_of(const T& object) {
    std::ostringstream out;
    object.serialize(out);
    return out.str();
}

template <class t_vector>
values values_of(const t_vector& vector) {
    values result(vector.size());
    for (std::size_t i = 0; i < result.size(); ++i) result[i] = vector[i];
    return result;
}

template <std::uint8_t t_width>
sdsl::int_vector<t_width> vector_of(const values& from, std::uint8_t width = 64) {
    sdsl::int_vector<t_width> result(from.size(), 0, width);
    for (std::size_t i = 0; i < from.size(); ++i)
        result[i] = static_cast<typename decltype(result)::value_type>(from[i]);
    return result;
}

/// Symbols from 1 to `sigma`.
std::string random_text(std::size_t size, unsigned sigma, unsigned seed);
values symbols_of(const std::string& text);
values terminated(values symbols);

/// By sorting the rotations of a string that is no power. With a terminator, those sort as the suffixes do.
struct naive_index {
    explicit naive_index(const values& text);
    values sa, isa, bwt, lcp, plcp;
};

/// The message of the `t_error` that `call` throws, or else a word on what happened.
template <class t_error>
std::string message_of(const std::function<void()>& call) {
    try {
        call();
    } catch (const t_error& error) {
        return error.what();
    }
    return "nothing was thrown";
}

}  // namespace sdsl_test

#define EXPECT_ERROR(kind, statement, words) \
    EXPECT_PRED_FORMAT2(testing::IsSubstring, words, sdsl_test::message_of<plcp_em::kind>([&] { statement; }))
