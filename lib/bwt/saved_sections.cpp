#include "bwt/saved_sections.hpp"

namespace plcp_em::bwt {
namespace {

void announce_range(const page_file& from, section range, io::read_ahead& ahead) {
    from.announce(range, ahead);
}

void announce_range(const io::disk_file& from, section range, io::read_ahead& ahead) {
    from.announce(range.begin, range.size(), ahead);
}

/// Some bytes of one of the builder's files.
template <class t_file>
class file_range final : public io::source {
  public:
    file_range(const t_file& from, section range) : from_(&from), range_(range) {}

    std::string name() const override { return "scratch"; }
    u64 size() const override { return range_.size(); }
    void announce(u64 offset, u64 size, io::read_ahead& ahead) const override {
        announce_range(*from_, {range_.begin + offset, range_.begin + offset + size}, ahead);
    }

  private:
    void fetch(u64 offset, bytes out, io::read_ahead* ahead) const override {
        from_->read(range_.begin + offset, out, ahead);
    }

    const t_file* from_;
    section range_;
};

}  // namespace

void saved_sections::take(const section_stack& sorted) {
    copies_.resize(sorted.size());
    for (size_t i = 0; i < sorted.size(); ++i) {
        const section own = sorted[i];
        if (copies_[i].sorted.begin == own.begin && copies_[i].sorted.end == own.end) continue;
        const section tile_bytes{work_->sizes.tile.bytes_for(own.begin), work_->sizes.tile.bytes_for(own.end)};
        copies_[i] = {own, work_->ends_of(own), std::make_shared<file_range<page_file>>(work_->bwt, own),
                      std::make_shared<file_range<io::disk_file>>(work_->tiles.stored(), tile_bytes)};
    }
}

void saved_sections::describe(io::archive& saved) {
    const sort_layout layout = work_->sizes.layout();
    saved.require(layout.tile_symbols, layout.tile_bytes, layout.page_symbols);
    saved.list(copies_, [&](copy& each) {
        saved.apart_for(io::next_read::on_resume);
        saved.numbers(each.sorted.begin, each.sorted.end, each.ends.first_row, each.ends.end_rank);
        saved.contents(each.rows);
        saved.contents(each.tiles);
    });
}

bool saved_sections::are_whole_leaves() const {
    return std::all_of(copies_.begin(), copies_.end(),
                       [&](const copy& each) { return each.sorted.begin % work_->sizes.leaf_symbols == 0; });
}

section_stack saved_sections::restore() {
    const sort_plan& sizes = work_->sizes;
    section_stack sorted;
    for (const copy& each : copies_) {
        const auto announce = [&](section page, io::read_ahead& ahead) {
            each.rows->announce(page.begin - each.sorted.begin, page.size(), ahead);
            each.tiles->announce(sizes.tile.bytes_for(page.begin - each.sorted.begin),
                                 sizes.tile.bytes_for(page.size()), ahead);
        };
        work_->for_each_range(each.sorted, sizes.page_symbols, announce, [&](io::read_ahead& ahead) {
            return [&, rows = io::buffer<u8>(work_->job.memory(), sizes.page_symbols),
                    tiles = tile_buffer(work_->job.memory(), sizes.tile, sizes.page_symbols)](section page) {
                each.rows->read(page.begin - each.sorted.begin, rows.first(page.size()), &ahead);
                each.tiles->read(sizes.tile.bytes_for(page.begin - each.sorted.begin), tiles.first(page.size()),
                                 &ahead);
                work_->bwt.write(page.begin, rows.first(page.size()));
                work_->tiles.write(page, tiles);
            };
        });
        work_->ends_of(each.sorted) = each.ends;
        sorted.push_back(each.sorted);
    }
    return sorted;
}

}  // namespace plcp_em::bwt
