#include "bwt/storage/page_file.hpp"

#include "io/job.hpp"

namespace plcp_em::bwt {

page_file::page_file(io::job& job, u64 size, u64 page_bytes)
    : job_(&job),
      file_(job),
      size_(size),
      page_bytes_(page_bytes),
      slots_(job.memory(), ceil_div(size, page_bytes)),
      // A merge outgrows the file only by the pages that it has read in part: two at each end of a portion.
      free_(job.memory(), slots_.size() + std::min<u64>(slots_.size(), u64{64} * job.threads())) {
    std::fill(slots_.begin(), slots_.end(), no_slot);
}

template <class t_visit>
void page_file::for_each_page(section range, t_visit visit) const {
    for (u64 address = range.begin; address < range.end;) {
        const u64 offset = address % page_bytes_, count = std::min(range.end - address, page_bytes_ - offset);
        visit(address / page_bytes_, offset, count);
        address += count;
    }
}

void page_file::announce(section wanted, io::read_ahead& ahead) const {
    for_each_page(wanted, [&](u64 number, u64 offset, u64 count) {
        file_.announce(slots_[number] * page_bytes_ + offset, count, ahead);
    });
}

void page_file::read(u64 address, bytes out, io::read_ahead* ahead) const {
    for_each_page({address, address + out.size()}, [&](u64 number, u64 offset, u64 count) {
        file_.read(slots_[number] * page_bytes_ + offset, out.first(count), ahead);
        out = out.subspan(count);
    });
}

void page_file::write(u64 address, const_bytes data) {
    for_each_page({address, address + data.size()}, [&](u64 number, u64, u64 count) {
        assert(count == page(number).size());
        if (slots_[number] == no_slot) {
            const auto lock = job_->lock(mutex_);
            slots_[number] = free_count_ > 0 ? free_[--free_count_] : slot_count_++;
        }
        file_.write(slots_[number] * page_bytes_, data.first(count));
        data = data.subspan(count);
    });
}

void page_file::drain(unsigned workers, const std::function<void(u64, const_bytes)>& visit) {
    const io::buffer<u8> buffers(job_->memory(), workers * std::min(page_bytes_, size_));
    const u64 pages = slots_.size(), pages_per_round = ceil_div(pages, 16);
    for (u64 first = 0; first < pages; first += pages_per_round) {
        const u64 end = std::min(first + pages_per_round, pages);
        // Giving back what the round before has emptied takes half as long as writing it.
        job_->parallel(std::min(workers, 2U), [&](unsigned worker) {
            if (worker + 1 == std::min(workers, 2U)) file_.truncate(slot_count_ * page_bytes_);
            if (worker > 0) return;
            io::read_ahead ahead(*job_);
            announce({page(first).begin, page(end - 1).end}, ahead);
            for (u64 number = first; number < end; ++number) {
                const bytes symbols = buffer_for(number, buffers.all(), 0);
                read(page(number).begin, symbols, &ahead);
                visit(page(number).begin, symbols);
                free_[free_count_++] = slots_[number];
            }
        });
        move_to_front(end, workers, buffers.all());
    }
    file_.truncate(0);
}

bytes page_file::buffer_for(u64 number, bytes buffers, unsigned worker) const {
    return buffers.subspan(worker * std::min(page_bytes_, size_), page(number).size());
}

void page_file::move_to_front(u64 first, unsigned workers, bytes buffers) {
    slot_count_ = static_cast<u32>(slots_.size() - first);
    const auto is_cut_off = [kept = slot_count_](u32 slot) { return slot >= kept; };
    free_count_ =
        static_cast<u32>(std::remove_if(free_.begin(), free_.begin() + free_count_, is_cut_off) - free_.begin());
    job_->parallel(workers, [&](unsigned worker) {
        io::read_ahead ahead(*job_);
        for (u64 number = first + worker; number < slots_.size(); number += workers) {
            if (is_cut_off(slots_[number])) announce(page(number), ahead);
        }
        for (u64 number = first + worker; number < slots_.size(); number += workers) {
            if (!is_cut_off(slots_[number])) continue;
            const bytes symbols = buffer_for(number, buffers, worker);
            read(page(number).begin, symbols, &ahead);
            slots_[number] = no_slot;
            write(page(number).begin, symbols);
        }
    });
}

page_file::old_pages::old_pages(page_file& from, section whole)
    : from_(&from),
      first_page_(whole.begin / from.page_bytes_),
      slots_(from.job_->memory(), ceil_div(whole.size(), from.page_bytes_)),
      unread_(from.job_->memory(), slots_.size()) {
    for (size_t i = 0; i < slots_.size(); ++i) {
        slots_[i] = std::exchange(from.slots_[first_page_ + i], no_slot);
        unread_[i] = static_cast<u32>(from.page(first_page_ + i).size());
    }
}

void page_file::old_pages::announce(section wanted, io::read_ahead& ahead) const {
    from_->for_each_page(wanted, [&](u64 number, u64 offset, u64 count) {
        from_->file_.announce(slots_[number - first_page_] * from_->page_bytes_ + offset, count, ahead);
    });
}

void page_file::old_pages::take(u64 address, bytes out, io::read_ahead& ahead) {
    from_->for_each_page({address, address + out.size()}, [&](u64 number, u64 offset, u64 count) {
        const u32 slot = slots_[number - first_page_];
        from_->file_.read(slot * from_->page_bytes_ + offset, out.first(count), &ahead);
        out = out.subspan(count);
        const auto lock = from_->job_->lock(from_->mutex_);
        if ((unread_[number - first_page_] -= static_cast<u32>(count)) == 0) from_->free_[from_->free_count_++] = slot;
    });
}

}  // namespace plcp_em::bwt
