// Index types behind one interface, so that the tests that hold them against sdsl are compiled once.
#pragma once

#include <memory>
#include <sdsl/construct_em.hpp>

#include "support.hpp"

namespace sdsl_test {

class any_index {
  public:
    virtual ~any_index() = default;
    virtual void construct(const std::string& file, sdsl::cache_config& config, std::uint8_t num_bytes) = 0;
    virtual plcp_em::report construct_em(const std::string& file, sdsl::cache_config& config, std::uint8_t num_bytes,
                                         const plcp_em::options& options) = 0;
    virtual std::string bytes() const = 0;
    /// How many of those sdsl defines, if not all.
    virtual std::optional<std::size_t> defined_bytes() const = 0;
    virtual void load(std::istream& in) = 0;
    virtual std::unique_ptr<any_index> copied() const = 0;
    virtual std::unique_ptr<any_index> moved() = 0;
    /// Of a CSA, each SA value and BWT symbol. Of a CST, also the range and depth of each node that a traversal meets.
    virtual values contents() const = 0;
};

template <class t_index>
std::optional<std::size_t> defined_bytes_of(const t_index& /*index*/) {
    return std::nullopt;
}

#if SDSL_GENERATION == 3
/// It leaves scratch bits behind the parentheses in their last word, and its rank structures count them.
template <class t_csa>
std::optional<std::size_t> defined_bytes_of(const sdsl::cst_sada<t_csa, sdsl::lcp_support_sada<>>& tree) {
    return bytes_of(tree.csa).size() + bytes_of(tree.lcp).size() + bytes_of(tree.bp).size() - 8;
}
#endif

template <class t_index>
class index_of_type final : public any_index {
  public:
    index_of_type() = default;
    explicit index_of_type(const t_index& from) : index_(from) {}
    explicit index_of_type(t_index&& from) : index_(std::move(from)) {}

    void construct(const std::string& file, sdsl::cache_config& config, std::uint8_t num_bytes) override {
        sdsl::construct(index_, file, config, num_bytes);
    }
    plcp_em::report construct_em(const std::string& file, sdsl::cache_config& config, std::uint8_t num_bytes,
                                 const plcp_em::options& options) override {
        return sdsl::construct_em(index_, file, config, num_bytes, options);
    }
    std::string bytes() const override { return bytes_of(index_); }
    std::optional<std::size_t> defined_bytes() const override { return defined_bytes_of(index_); }
    void load(std::istream& in) override { index_.load(in); }
    std::unique_ptr<any_index> copied() const override { return std::unique_ptr<any_index>(new index_of_type(index_)); }
    std::unique_ptr<any_index> moved() override {
        return std::unique_ptr<any_index>(new index_of_type(std::move(index_)));
    }

    values contents() const override {
        if constexpr (std::is_same_v<typename t_index::index_category, sdsl::csa_tag>) {
            return contents_of_csa(index_);
        } else {
            values seen = contents_of_csa(index_.csa);
            if (index_.size() == 1) return seen;  // sdsl cannot traverse the tree of the empty text
            for (const auto& node : index_)
                seen.insert(seen.end(), {index_.lb(node), index_.rb(node), index_.depth(node)});
            return seen;
        }
    }

  private:
    template <class t_csa>
    static values contents_of_csa(const t_csa& csa) {
        values seen;
        for (std::uint64_t i = 0; i < csa.size(); ++i) seen.insert(seen.end(), {csa[i], csa.F[i]});
        return seen;
    }

    t_index index_;
};

struct index_type {
    std::string name;
    bool over_integers;
    std::unique_ptr<any_index> (*create)();
};

template <class t_index>
index_type type_named(const std::string& name) {
    return {name, t_index::alphabet_category::WIDTH == 0,
            [] { return std::unique_ptr<any_index>(new index_of_type<t_index>); }};
}

template <class t_csa, class t_lcp>
void add_both_trees(std::vector<index_type>& types, const std::string& name) {
    types.push_back(type_named<sdsl::cst_sct3<t_csa, t_lcp>>("cst_sct3_" + name));
    types.push_back(type_named<sdsl::cst_sada<t_csa, t_lcp>>("cst_sada_" + name));
}

template <class t_csa>
void add_trees_over(std::vector<index_type>& types, const std::string& csa) {
    add_both_trees<t_csa, sdsl::lcp_support_sada<>>(types, csa + "_lcp_support_sada");
    add_both_trees<t_csa, sdsl::lcp_dac<>>(types, csa + "_lcp_dac");
    add_both_trees<t_csa, sdsl::lcp_wt<>>(types, csa + "_lcp_wt");
    add_both_trees<t_csa, sdsl::lcp_bitcompressed<>>(types, csa + "_lcp_bitcompressed");
    add_both_trees<t_csa, sdsl::lcp_support_tree<>>(types, csa + "_lcp_support_tree");
    add_both_trees<t_csa, sdsl::lcp_support_tree2<>>(types, csa + "_lcp_support_tree2");
}

std::vector<index_type> byte_trees();
std::vector<index_type> integer_trees();
std::vector<index_type> other_indexes();

}  // namespace sdsl_test
