// The paper's algorithm, from a BWT to the PLCP file. Start reading here.
#pragma once

#include "order/rank_order.hpp"
#include "plcp/plcp_bits.hpp"

namespace plcp_em::plcp {

plcp_bits compute_plcp(order::workspace& work, order::further_walks later);

/// `write_bits(sink)` gives the words of the vector, whose rotation is `shift`. It is called on up to two threads.
void write_file(order::workspace& work, const std::function<void(io::sink&)>& write_bits, u64 shift, io::sink& out,
                sdsl_format format);

/// Both, for a vector that no later walk needs.
void construct(order::workspace& work, io::sink& out, sdsl_format format);
/// The same in what is free of the job's budget. Fills in the job's facts.
void construct(io::job& job, const order::bwt_arrays& from, io::sink& out, sdsl_format format,
               const order::tuning& = {});

}  // namespace plcp_em::plcp
