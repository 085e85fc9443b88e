// The PLCP array by text position, with no CSA.
#pragma once

#include <memory>

#include <sdsl/plcp_em/plcp_reader.hpp>

namespace sdsl {

/// The contents of a `KEY_PLCP` or `KEY_PLCP_CIRCULAR` file: about 2.3 bits for each value, and constant-time access.
class plcp_vector {
  public:
    using value_type = uint64_t;
    using size_type = uint64_t;

    /// The number of values: n, or for a circular string the length of its primitive root.
    size_type size() const { return contents_ ? (contents_->bits.size() + 1) / 2 : 0; }
    bool empty() const { return !contents_; }

    /// PLCP[position]. For a circular string, any position in the user's own text will do.
    value_type operator[](size_type position) const {
        const size_type i = circular() ? (position + shift()) % size() : position;
        return contents_->select(i + 1) - 2 * i;
    }

    bool circular() const { return contents_ && contents_->trailer; }
    /// Position p of the text is entry (p + shift) % period of the stored bits. 0 for a linear string.
    size_type shift() const { return circular() ? contents_->trailer->shift : 0; }
    /// The length of the primitive root, which is `size()`.
    size_type period() const { return size(); }
    /// How many times the text repeats its root. 1 for a linear string.
    size_type exponent() const { return circular() ? contents_->trailer->n / size() : 1; }

    /// Reads a file of either sdsl generation and checks all of it.
    /// Throws a `plcp_em::input_error` if it is damaged, and then keeps its old contents.
    void load(std::istream& in) {
        plcp_em::detail::plcp_reader reader(in, "the stream");
        contents_ = read(reader);
    }

    /// Writes the file that was loaded, in the caller's generation. An empty vector has no file, and writes nothing.
    size_type serialize(std::ostream& out, structure_tree_node* parent = nullptr, const std::string& name = "") const {
        if (!contents_) return 0;
        structure_tree_node* node = structure_tree::add_child(parent, name, util::class_name(*this));
        size_type written = contents_->bits.serialize(out, node, "data");
        written += contents_->select.serialize(out, node, "select_support");
        if (const auto& trailer = contents_->trailer) {
            out << trailer->tag;
            written += trailer->tag.size() + write_member(*trailer, out, node, "trailer");
        }
        structure_tree::add_size(node, written);
        return written;
    }

    /// What `load_from_cache` calls. Beyond `load`, it names the file in errors and refuses one that is too long.
    /// Like sdsl's own, it returns false if the file cannot be opened.
    friend bool load_from_file(plcp_vector& vector, const std::string& file);

  private:
    /// Never changed once read, so copies share it and `select` always points at `bits`.
    struct contents {
        explicit contents(bit_vector from) : bits(std::move(from)), select(&bits) {}
        bit_vector bits;
        select_support_mcl<1> select;
        std::optional<plcp_em::detail::circular_trailer> trailer;
    };

    static std::shared_ptr<const contents> read(plcp_em::detail::plcp_reader& reader) {
        auto loaded = std::make_shared<contents>(reader.read_bits());
        reader.skip_select(loaded->select);
        loaded->trailer = reader.read_trailer((loaded->bits.size() + 1) / 2);
        return loaded;
    }

    std::shared_ptr<const contents> contents_;
};

inline bool load_from_file(plcp_vector& vector, const std::string& file) {
    isfstream in(file, std::ios::in | std::ios::binary);
    if (!in.is_open()) return false;
    if (in.peek(); in.bad()) throw plcp_em::input_error(file + ": cannot be read, or is a directory; name a PLCP file");
    plcp_em::detail::plcp_reader reader(in, file);
    auto loaded = plcp_vector::read(reader);
    reader.expect_end();
    vector.contents_ = std::move(loaded);
    return true;
}

}  // namespace sdsl
