// Comparing every suffix of a leaf with the pivot just behind it.
#include "bwt/leaves/leaves.hpp"
#include "bwt/leaves/range_matcher.hpp"
#include "bwt/leaves/suffix_types.hpp"

namespace plcp_em::bwt {
namespace {

/// The buffers of one worker, who takes neighbouring leaves from right to left.
class leaf_comparer {
  public:
    /// What stands for the lt bit of a suffix that starts with all of the next leaf.
    static constexpr u8 undecided = 2;

    leaf_comparer(sort_state& work, io::read_ahead& ahead)
        : work_(&work),
          ahead_(&ahead),
          text_(work.job.memory(), 2 * work.section_of(0, 1).size()),
          smaller_(work.job.memory(), text_.size() / 2),
          spare_(work.job.memory(), range_matcher::spare_bytes(smaller_.size())),
          tiles_(work.job.memory(), work.sizes.tile, smaller_.size()) {}

    static void announce(const sort_state& work, section numbers, io::read_ahead& ahead) {
        for (u64 i = std::min<u64>(numbers.end + 1, work.leaves.size()); i-- > numbers.begin;)
            work.text.announce(work.section_of(i, i + 1), ahead);
    }

    /// Returns whether all bits are decided.
    bool compare_alone(u64 number) {
        // No suffix is smaller than the last leaf's pivot, which is empty.
        fill(work_->job, smaller_.all(), number + 1 == work_->leaves.size() ? u8{0} : undecided);
        compare(number);
        return std::memchr(smaller_.data(), undecided, smaller_.size()) == nullptr;
    }

    /// A suffix that starts with all of the next leaf compares to its pivot as its rest does to that leaf's pivot. So
    /// where nothing else decides, the bits stay as the next leaf has left them.
    void compare(u64 number) {
        const size_t most = smaller_.size();
        const section own = work_->section_of(number, number + 1);
        const section next{own.end, std::min(own.end + most, work_->text.size)};
        if (held_ == number + 1) {
            for_each_stretch(work_->job, next.size(), [&](size_t first, size_t end) {
                std::copy_n(&text_[first], end - first, &text_[most + first]);
            });
        } else {
            work_->text.read(next.begin, text_.all().subspan(most, next.size()), ahead_);
        }
        work_->text.read(own.begin, text_.first(own.size()), ahead_);
        held_ = number;
        if (next.size() == 0) return;
        const const_bytes text = text_.first(most + next.size());
        range_matcher(work_->job, text.subspan(most), spare_.all()).compare(text, smaller_.all());
    }

    void write() const {
        const section own = work_->section_of(held_, held_ + 1);
        tiles_.set_lt_bits(work_->job, smaller_.first(own.size()));
        work_->tiles.write(own, tiles_);
    }

  private:
    sort_state* work_;
    io::read_ahead* ahead_;
    io::buffer<u8> text_;  // a leaf, and the next
    io::buffer<u8> smaller_, spare_;
    tile_buffer tiles_;
    u64 held_ = 0;
};

}  // namespace

void compare_across_leaves(sort_state& work, u64 first, u64 end) {
    const section numbers{first, work.leaves.size()};
    work.job.begin_phase("compare across leaves", numbers.size());
    const io::buffer<bool> is_decided(work.job.memory(), numbers.end);
    const auto announce = [&](section portion, io::read_ahead& ahead) {
        leaf_comparer::announce(work, portion, ahead);
    };
    // Each portion reads one leaf twice.
    work.for_each_range(numbers, std::clamp<u64>(numbers.size() / work.sizes.workers / 8, 1, 16), announce,
                        [&](io::read_ahead& ahead) {
                            return [&, comparer = leaf_comparer(work, ahead)](section portion) mutable {
                                for (u64 i = portion.end; i-- > portion.begin; work.job.advance(1)) {
                                    is_decided[i] = comparer.compare_alone(i);
                                    if (is_decided[i] && i < end) comparer.write();
                                }
                            };
                        });
    if (std::find(is_decided.begin() + first, is_decided.end(), false) == is_decided.end()) return;

    // Only a text that repeats for longer than a leaf comes here.
    io::read_ahead ahead(work.job);
    leaf_comparer comparer(work, ahead);
    for (u64 i = numbers.end - 1; i-- > first;) {
        if (is_decided[i]) continue;
        if (is_decided[i + 1]) comparer.compare_alone(i + 1);
        comparer.compare(i);
        if (i < end) comparer.write();
    }
}

}  // namespace plcp_em::bwt
