// Inputs count by what they hold, so a file may be moved, packed or piped between two runs. A text counts as it is
// parsed, and a BWT as it is stored, with the options that say how to read it.
#include "api/identity.hpp"

#include "io/checkpoint/checkpoint.hpp"
#include "io/checkpoint/checksum.hpp"
#include "io/job.hpp"

namespace plcp_em::api {
namespace {

void add_text(io::digest& to, std::string_view text) {
    to.add(text.size());
    for (const char letter : text) to.add(letter);
}

void add_array(io::digest& to, io::job& job, const format::packed_array& array) {
    const io::scratch_file data(array.source, array.offset_bytes, array.data_bytes());
    to.add(array.size, array.width, job.saves()->files().checksum_of(data));
}

}  // namespace

void claim_checkpoint(io::job& job, const open_inputs& in, std::string_view name, const std::vector<u64>& choices,
                      const io::shared_source& checked) {
    if (job.saves() == nullptr) return;
    job.begin_phase("checksum inputs", 0);
    io::digest inputs, product;
    in.for_each_array([&](file_role role, const format::packed_array& array) {
        inputs.add(role);
        add_array(inputs, job, array);
    });
    if (checked) add_array(inputs, job, {checked, 0, checked->size(), 8});

    add_text(product, name);
    for (const u64 choice : choices) product.add(choice);
    const plcp_em::inputs& from = in.given();
    add_text(product, from.order);
    product.add(in.shape(), in.symbols(), in.sample_rate());
    product.add(from.bwt_form.format, choice_of(from.bwt_form.terminator), choice_of(from.bwt_form.primary),
                choice_of(from.fixed_width));
    job.saves()->claim({inputs.value(), product.value()});
}

}  // namespace plcp_em::api
