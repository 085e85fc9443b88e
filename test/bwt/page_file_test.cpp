// The file of pages, which a merge rewrites in place.
#include "bwt/storage/page_file.hpp"

#include "io/job.hpp"
#include "support/checks.hpp"

namespace plcp_em::test {
namespace {

TEST(page_file, writes_a_new_generation_over_the_pages_that_were_taken) {
    constexpr u64 page_bytes = 4 * kib, pages = 16, size = pages * page_bytes;
    io::job job(quick_options());
    bwt::page_file file(job, size, page_bytes);
    std::vector<u8> data(size), page(page_bytes), expected, drained;
    for (size_t i = 0; i < size; ++i) data[i] = static_cast<u8>(i % 251);
    file.write(0, data);

    {
        bwt::page_file::old_pages old(file, {0, size});
        io::read_ahead ahead(job);
        for (u64 i = 0; i < pages; ++i) {  // in reverse, so that most addresses are written before they are taken
            old.take((pages - 1 - i) * page_bytes, page, ahead);
            file.write(i * page_bytes, page);
            expected.insert(expected.end(), &data[(pages - 1 - i) * page_bytes],
                            data.data() + (pages - i) * page_bytes);
        }
    }
    EXPECT_EQ(job.accounts().disk_bytes.peak(), size);

    file.drain(2, [&](u64 address, const_bytes symbols) {
        EXPECT_EQ(address, drained.size());
        drained.insert(drained.end(), symbols.begin(), symbols.end());
    });
    EXPECT_TRUE(drained == expected);
    EXPECT_EQ(job.accounts().disk_bytes.now(), 0U);
}

}  // namespace
}  // namespace plcp_em::test
