#include "lf/trees/tree_file.hpp"

#include "io/job.hpp"
#include "lf/trees/squeezed_bits.hpp"

namespace plcp_em::lf {

tree_writer::tree_writer(io::scratch_space& space, const geometry& shape, size_t symbols)
    : space_(&space),
      shape_(&shape),
      builder_(space.memory(), shape),
      out_(space.memory(), space.owner().request_bytes()),
      occurrences_(symbols) {}

void tree_writer::write(const block& at, const_bytes symbols, tree_file& file) {
    const auto put = [this](const_bytes data) {
        out_.write(data);
        written_bytes_ += data.size();
    };
    if (at.index == 0) {
        file = {io::scratch_file(*space_, at.worker), occurrences_.size(), shape_->stretch_of(at.first_rank), {}};
        file.starts.reserve(shape_->stretch_of(shape_->chunk_end(at.chunk) - 1) - file.first_stretch + 2);
        out_.open(file.data);
        std::fill(occurrences_.begin(), occurrences_.end(), 0);
        written_bytes_ = 0;
    }
    if (at.index == 0 || at.first_rank % shape_->stretch_ranks == 0) {
        file.starts.push_back(written_bytes_);
        put(as_bytes(span<const u64>(occurrences_)));
    }
    const block_tree& tree = builder_.build(symbols);
    put(bytes_of(tree.head()).first(tree.head().stored_bytes()));
    written_bytes_ += write_squeezed(*shape_->cpu, tree.all_node_bits(), out_);
    if (!occurrences_.empty()) tree.count_symbols(occurrences_);
    if (!shape_->ends_chunk(at)) return;
    file.starts.push_back(written_bytes_);
    out_.flush();
}

tree_reader::tree_reader(io::job& job, const geometry& shape)
    : shape_(&shape),
      in_(job.memory(), std::max(shape.stream_bytes, max_frame_bytes), io::read_ahead(job)),
      tree_(job.memory(), shape.block_ranks) {}

void tree_reader::open_stretch(const tree_file& file, const block& at) {
    const u64 stretch = shape_->stretch_of(at.first_rank), index = stretch - file.first_stretch;
    file_ = &file;
    next_rank_ = std::max(stretch * shape_->stretch_ranks, at.chunk * shape_->chunk_ranks);
    stretch_end_ = (stretch + 1) * shape_->stretch_ranks;
    tree_.head_.leaves = 0;
    in_.open(file.data, file.starts[index], file.starts[index + 1]);
    in_.read(as_bytes(span<u64>(occurrences_).first(file.symbols)));
}

void tree_reader::read_head() {
    if (file_->symbols > 0) tree_.count_symbols(occurrences_);
    tree_head& head = tree_.head_;
    head.leaves = in_.get<u16>();
    head.node_words = in_.get<u16>();
    in_.read(as_bytes(span<leaf_entry>(head.entries).first(head.leaves)));
    tree_.index_leaves();
    next_rank_ += shape_->block_ranks;
}

const block_tree& tree_reader::load(const tree_file& file, const block& at) {
    if (&file != file_ || at.first_rank >= stretch_end_) open_stretch(file, at);
    if (at.first_rank < next_rank_) return tree_;
    for (read_head(); next_rank_ <= at.first_rank; read_head()) skip_squeezed(in_, tree_.head_.node_words);
    read_squeezed(*shape_->cpu, in_, tree_.node_bits_.first(tree_.head_.node_words));
    return tree_;
}

}  // namespace plcp_em::lf
