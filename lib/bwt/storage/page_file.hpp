// The BWTs of the sorted sections on disk, in row order. Row r of the section that begins at b has the address b + r.
//
// A table says in which slot of the file each page lies. A merge writes its result into the slots that it has read, so
// the disk never holds two generations.
#pragma once

#include <functional>

#include "bwt/storage/section.hpp"
#include "io/files/disk_file.hpp"

namespace plcp_em::bwt {

/// Threads may work on different pages at once.
class page_file {
  public:
    /// The RAM that the tables take for each page.
    static constexpr u64 table_bytes = 4 * sizeof(u32);
    static constexpr u64 most_pages = ~u32{0};

    page_file(io::job& job, u64 size, u64 page_bytes);

    void announce(section wanted, io::read_ahead& ahead) const;
    void read(u64 address, bytes out, io::read_ahead* ahead = nullptr) const;
    /// Writes whole pages.
    void write(u64 address, const_bytes data);

    /// Shows all pages in order to `visit(address, symbols)`, on the caller's thread, and gives their disk back on the
    /// way.
    void drain(unsigned workers, const std::function<void(u64, const_bytes)>& visit);

    /// Pages that have left the file's table, so that others can be written to their addresses.
    class old_pages {
      public:
        old_pages(page_file& from, section whole);
        void announce(section wanted, io::read_ahead& ahead) const;
        /// Each byte is taken once. A page's slot is free when all of it is taken.
        void take(u64 address, bytes out, io::read_ahead& ahead);

      private:
        page_file* from_;
        u64 first_page_;
        io::buffer<u32> slots_, unread_;
    };

  private:
    static constexpr u32 no_slot = ~u32{0};

    /// Calls `visit(page, offset in it, bytes)` for each page that `range` touches.
    template <class t_visit>
    void for_each_page(section range, t_visit visit) const;
    section page(u64 number) const { return {number * page_bytes_, std::min((number + 1) * page_bytes_, size_)}; }
    /// Moves the pages from `first` on to the front of the file, so that the rest can be cut off.
    void move_to_front(u64 first, unsigned workers, bytes buffers);
    bytes buffer_for(u64 number, bytes buffers, unsigned worker) const;

    io::job* job_;
    io::disk_file file_;
    u64 size_, page_bytes_;
    std::mutex mutex_;
    io::buffer<u32> slots_, free_;
    u32 free_count_ = 0, slot_count_ = 0;
};

}  // namespace plcp_em::bwt
