// `find_repeats`.
#include "format/sdsl/plcp_file.hpp"
#include "format/spool.hpp"
#include "format/text/names.hpp"
#include "io/job.hpp"
#include "matches/repeat_ranges.hpp"
#include "plcp_em/products.hpp"

namespace plcp_em {
namespace {

constexpr size_t buffer_bytes = 64 * kib;

/// Tells the string of each of some ranges that rise.
class string_locator {
  public:
    string_locator(io::job& job, const input_file& file, const format::plcp_file& plcp)
        : plcp_name_(plcp.bits.name()),
          lengths_(format::open_int_vector(format::open_own_file(job, file), format::vector_type::integers)),
          in_(job.memory(), lengths_, buffer_bytes),
          batch_(job.memory(), std::min<u64>(4 * kib, lengths_.size)) {
        u64 symbols = 0;
        in_.for_each(0, lengths_.size, [&](u64, u64 length) {
            if (length >= plcp.size - symbols) refuse("its strings are longer than the text");
            symbols += length + 1;
        });
        if (symbols != plcp.size) refuse("its strings are shorter than the text");
    }

    u64 strings() const { return lengths_.size; }
    repeat locate(u64 start, u64 end) {
        for (; start >= end_; ++next_) {
            if (next_ % batch_.size() == 0)
                in_.read(next_, batch_.first(std::min(batch_.size(), lengths_.size - next_)));
            start_ = end_;
            end_ += batch_[next_ % batch_.size()] + 1;
        }
        if (end >= end_) refuse("a repeat runs past the end of string " + std::to_string(next_ - 1));
        return {next_ - 1, start - start_, end - start_};
    }

  private:
    [[noreturn]] void refuse(const std::string& cause) const {
        throw input_error(lengths_.name() + ": does not belong to " + plcp_name_ + ": " + cause +
                          "; write both in one job");
    }

    std::string plcp_name_;
    format::packed_array lengths_;
    format::array_reader in_;
    io::buffer<u64> batch_;
    u64 next_ = 0, start_ = 0, end_ = 0;  // the string before `next_`, with its terminator
};

/// Tells the names of some strings that rise.
class string_namer {
  public:
    string_namer(io::job& job, const io::shared_source& file, u64 strings) : in_(job, file) {
        format::name_reader all(job, file);
        u64 count = 0;
        for (std::optional<std::string> name; (name = all.next()); ++count) {
            if (name->empty())
                throw input_error(file->name() + ": line " + std::to_string(count + 1) +
                                  " has no name; remove or fill it");
        }
        if (count == strings) return;
        throw input_error(file->name() + ": has " + std::to_string(count) + " names for " + std::to_string(strings) +
                          " strings; write it in one job with their lengths");
    }

    /// Unset if it is that of the call before.
    std::optional<std::string> name_of(u64 string) {
        std::optional<std::string> name;
        for (; next_ <= string; ++next_) name = in_.next();
        return name;
    }

  private:
    format::name_reader in_;
    u64 next_ = 0;
};

}  // namespace

void find_repeats(const input_file& plcp, const repeat_request& wanted, const repeat_receiver& receive,
                  const options& settings) {
    io::job job(settings);
    const format::plcp_file file = format::open_plcp_file(job, format::open_own_file(job, plcp));
    if (file.circular) {
        throw input_error(file.bits.name() + ": is a circular string's, whose repeats may wrap round; build it from " +
                          "the text as a linear string");
    }
    std::optional<string_locator> strings;
    if (wanted.lengths) strings.emplace(job, *wanted.lengths, file);
    if (wanted.names && !strings)
        throw input_error(wanted.names->name +
                          ": is of use only beside the strings' lengths; give `repeat_request::lengths`");
    std::optional<string_namer> names;
    if (wanted.names) names.emplace(job, format::open_own_file(job, *wanted.names), strings->strings());
    matches::repeat_ranges ranges(job, file.bits, wanted.min_length,
                                  wanted.starts_only ? matches::range_of::start : matches::range_of::match);
    while (const std::optional<io::key_range> range = ranges.next()) {
        const repeat found = strings ? strings->locate(range->first, range->end) : repeat{0, range->first, range->end};
        const std::optional<std::string> name = names ? names->name_of(found.string) : std::nullopt;
        if (name && wanted.on_name) wanted.on_name(*name);
        receive(found);
    }
}

}  // namespace plcp_em
