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

void tree_writer::start_chunk(const block& at, tree_file& file) {
    const u64 end_rank = shape_->chunk_end(at.chunk);
    file = {io::scratch_file(*space_, at.worker), occurrences_.size(), shape_->stretch_of(at.first_rank), {}};
    std::fill(occurrences_.begin(), occurrences_.end(), 0);
    file.starts.reserve(shape_->stretch_of(end_rank - 1) - file.first_stretch + 2);
    out_.open(file.data);
    written_bytes_ = 0;
}

void tree_writer::store(const block& at, const block_tree& tree, tree_file& file) {
    const auto put = [this](const_bytes data) {
        out_.write(data);
        written_bytes_ += data.size();
    };
    if (at.index == 0 || at.first_rank % shape_->stretch_ranks == 0) {
        file.starts.push_back(written_bytes_);
        put(as_bytes(span<const u64>(occurrences_)));
    }
    put(bytes_of(tree.head()).first(tree.head().stored_bytes()));
    put(tree.stored_runs());
    written_bytes_ += write_squeezed(*shape_->cpu, tree.all_node_bits(), out_);
    if (!shape_->ends_chunk(at)) return;
    file.starts.push_back(written_bytes_);
    out_.flush();
}

void tree_writer::write(const block& at, const_bytes symbols, tree_file& file) {
    if (at.index == 0) start_chunk(at, file);
    const block_tree& tree = builder_.build(symbols);
    file.sweep_cost += tree.head().runs + 2 * u64{tree.head().node_words};
    store(at, tree, file);
    if (!occurrences_.empty()) tree.count_symbols(occurrences_);
}

tree_reader::tree_reader(io::job& job, const geometry& shape)
    : shape_(&shape),
      in_(job.memory(), std::max(shape.stream_bytes, max_frame_bytes), io::read_ahead(job)),
      body_(job.memory(), block_tree::max_body_words(shape.block_ranks)) {
    in_.read_in_place();
}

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
    head.runs = in_.get<u16>();
    in_.read(as_bytes(span<leaf_entry>(head.entries).first(head.leaves)));
    tree_.index_leaves();
    next_rank_ += shape_->block_ranks;
}

const u16* tree_reader::read_runs(size_t size_bytes) {
    if (size_bytes <= in_.capacity()) {
        if (const u8* const buffered = in_.peek(size_bytes).data();
            reinterpret_cast<uintptr_t>(buffered) % alignof(u16) == 0) {
            in_.drop(size_bytes);
            return reinterpret_cast<const u16*>(buffered);
        }
    }
    in_.read(as_bytes(body_.all()).first(size_bytes));
    return reinterpret_cast<const u16*>(body_.data());
}

const block_tree& tree_reader::load(const tree_file& file, const block& at) {
    if (&file != file_ || at.first_rank >= stretch_end_) open_stretch(file, at);
    if (at.first_rank < next_rank_) return tree_;
    const tree_head& head = tree_.head_;
    for (read_head(); next_rank_ <= at.first_rank; read_head()) {
        in_.skip(run_table_bytes(head.runs));
        skip_squeezed(in_, head.node_words);
    }
    tree_.body_ = body_.data();
    if (head.runs > 0) tree_.runs_ = read_runs(run_table_bytes(head.runs));
    read_squeezed(*shape_->cpu, in_, body_.first(head.node_words));
    return tree_;
}

}  // namespace plcp_em::lf
