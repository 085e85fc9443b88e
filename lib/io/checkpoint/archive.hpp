// How a state goes into a checkpoint and comes back. A type has one function for both, `describe(archive&)`, which
// lists its members in order. Saving takes their values, loading sets them, and an offer only measures them.
#pragma once

#include <atomic>
#include <functional>
#include <vector>

#include "io/scratch/scratch.hpp"

namespace plcp_em::io {

struct data_entry;

enum class next_read {
    later,     ///< From the checkpoint. This is the default.
    at_once,   ///< And then they are freed. So they are copied, not moved, and the job goes on with its own.
    on_resume  ///< Only by another run.
};

class archive {
  public:
    virtual ~archive() = default;

    /// What the state depends on, such as the sizes of its blocks. It is loaded only by a job in which all these are
    /// the same. Which ones are named must not depend on the state.
    template <class... T>
    void require(T... values) {
        (requirement(static_cast<u64>(values)), ...);
    }

    /// Integers, enums, doubles and atomics.
    template <class... T>
    void numbers(T&... values) {
        (number(values), ...);
    }
    /// The length of a list, and then `describe_each(element)`.
    template <class T, class t_describe>
    void list(std::vector<T>& elements, t_describe describe_each) {
        u64 size = elements.size();
        word(size);
        elements.resize(size);
        for (T& each : elements) describe_each(each);
    }
    template <class T>
    void list(std::vector<T>& values) {
        list(values, [this](T& each) { number(each); });
    }

    /// Brings the state into the form that is listed, as by emptying buffers of `size_bytes`. That is done only for a
    /// save or a load.
    virtual void settle(u64 /*size_bytes*/, const std::function<void()>& work) { work(); }

    /// Saving moves the file into the checkpoint: its scratch is freed, it is read from there, and a later save does
    /// not copy it again. It cannot grow any more. It must stay at its address until the save is done.
    virtual void file(scratch_file& data) = 0;
    void files(std::vector<scratch_file>& all) {
        list(all, [this](scratch_file& each) { file(each); });
    }
    /// The same for any source.
    virtual void contents(shared_source& data) = 0;
    /// Bytes in RAM, whose number is required.
    virtual void memory(bytes data) = 0;
    /// The files from here on go to another data file, since they will be needed for a shorter or longer time.
    virtual void apart() {}
    /// The same, and says when those files will be read.
    virtual void apart_for(next_read /*when*/) {}
    /// A data file that its owner fills and syncs.
    virtual void own_file(data_entry& entry) = 0;

  private:
    virtual void word(u64& value) = 0;
    virtual void requirement(u64 /*value*/) {}

    template <class T>
    void number(T& value) {
        auto wide = static_cast<u64>(value);
        word(wide);
        value = static_cast<T>(wide);
    }
    template <class T>
    void number(std::atomic<T>& value) {
        T plain = value;
        number(plain);
        value = plain;
    }
    void number(double& value) {
        u64 bits = load_word(bytes_of(value).data());
        word(bits);
        store_word(bytes_of(value).data(), bits);
    }
};

using describer = std::function<void(archive&)>;

}  // namespace plcp_em::io
