// The paper's algorithm, from a BWT to the PLCP file. Start reading here.
#pragma once

#include "plcp/plcp_bits.hpp"
#include "plcp/rank_gains.hpp"

namespace plcp_em::plcp {

struct plcp_result {
    explicit plcp_result(walk::workspace& work) : bits(work) {}
    plcp_result(plcp_bits made, const rank_gains& found)
        : bits(std::move(made)), rounds(found.rounds), max_lcp(found.max_lcp) {}

    plcp_bits bits;
    u64 rounds = 0, max_lcp = 0;

    void describe(io::archive& saved) {
        bits.describe(saved);
        saved.numbers(rounds, max_lcp);
    }
};

/// Computes the vector, unless the job's checkpoint has it. Fills in the job's report.
std::shared_ptr<plcp_result> find_plcp(walk::workspace& work, walk::further_walks later);
/// The same as one array, for a walk back to rank order.
format::packed_array find_plcp_bits(walk::workspace& work);

/// Writes the PLCP file of a linear string's vector, or of any other in that form.
void write_file(walk::workspace& work, const format::packed_array& bits, io::sink& out, sdsl_format format);

/// Finds the vector and writes its file. No walk may follow.
void construct(walk::workspace& work, io::sink& out, sdsl_format format);

}  // namespace plcp_em::plcp
