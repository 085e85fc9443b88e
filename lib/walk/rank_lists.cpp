#include "walk/rank_lists.hpp"

#include "io/job.hpp"

namespace plcp_em::walk {

rank_lists::worker_state::worker_state(io::scratch_space& space, unsigned worker)
    : pieces(space, worker, io::lifetime::longer),
      memory(space.memory(), space.owner().request_bytes() + lf::piece_writer::overhang_bytes),
      out(pieces, memory.all()) {}

rank_lists::rank_lists(io::scratch_space& space, const lf::geometry& shape) : shape_(&shape) {
    for (unsigned worker = 0; worker < shape.workers; ++worker) {
        workers_.push_back(std::make_unique<worker_state>(space, worker));
    }
}

void rank_lists::add(const lf::block& at, const_bytes group) {
    if (group.empty()) return;
    worker_state& own = *workers_[at.worker];
    if (std::exchange(own.chunk, at.chunk) != at.chunk) own.out.close();
    if (!own.out.is_open()) own.out.open(at.first_rank);
    const group_head head{static_cast<u32>(at.index), static_cast<u32>(group.size())};
    own.out.write(bytes_of(head));
    own.out.write(group);
}

void rank_lists::end_list() {
    lists_.emplace_back(shape_->chunks());
    for (const auto& each : workers_) {
        each->out.close();
        each->pieces.deliver(*shape_, lists_.back());
    }
}

u64 rank_lists::size_bytes(size_t chunk) const {
    u64 size = 0;
    for (const lf::pieces_by_chunk& list : lists_) size += list[chunk].empty() ? 0 : list[chunk][0].data.size();
    return size;
}

void rank_lists::discard(size_t chunk) {
    for (lf::pieces_by_chunk& list : lists_) list[chunk].clear();
}

void rank_lists::describe(io::archive& saved, size_t chunks_per_file) {
    saved.list(lists_, [&](lf::pieces_by_chunk& list) { list.resize(shape_->chunks()); });
    for (size_t first = 0; first < shape_->chunks(); first += chunks_per_file) {
        if (first > 0) saved.apart();
        for (lf::pieces_by_chunk& list : lists_) {
            for (size_t chunk = first; chunk < std::min(first + chunks_per_file, list.size()); ++chunk)
                lf::describe_pieces(saved, list[chunk]);
        }
    }
}

void rank_lists::describe_first(io::archive& saved) {
    if (lists_.empty()) lists_.emplace_back(shape_->chunks());
    for (std::vector<lf::piece>& chunk : lists_[0]) lf::describe_pieces(saved, chunk);
}

rank_lists::reader::reader(io::job& job, rank_lists& from, u64 ram_bytes) : from_(&from) {
    const u64 list_bytes = ram_bytes / from.lists();
    const size_t buffer_bytes = std::clamp<u64>(list_bytes / 4, 64, from.shape_->stream_bytes);
    inputs_.reserve(from.lists());
    for (size_t list = 0; list < from.lists(); ++list) {
        inputs_.emplace_back(job.memory(), buffer_bytes, io::read_ahead::within(job, list_bytes / 4 * 3));
    }
}

void rank_lists::reader::announce(lf::chunk_range range) {
    for (size_t list = 0; list < inputs_.size(); ++list) {
        lf::announce(from_->lists_[list], range, inputs_[list]);
        inputs_[list].start_fetching();
    }
}

bytes rank_lists::reader::next_group(size_t list, const lf::block& at, bytes room) {
    io::reader& in = inputs_[list];
    if (std::vector<lf::piece>& pieces = from_->lists_[list][at.chunk]; !pieces.empty()) {
        in.consume(std::move(pieces[0].data));  // a chunk has only one
        pieces.clear();
    }
    if (in.remaining_bytes() == 0) return {};
    group_head head{};
    std::memcpy(&head, in.peek(sizeof head).data(), sizeof head);
    if (head.block != at.index) return {};
    in.drop(sizeof head);
    in.read(room.first(head.size));
    return room.first(head.size);
}

}  // namespace plcp_em::walk
