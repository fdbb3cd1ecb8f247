// Holds the working part of a contractor on the heap, with the semantics of a value. Whatever
// touches that part is defined outside the class. It is then compiled once, and not again into each
// combinator that moves or copies it; and one `extern template` leaves it to enclos::compiled.
#pragma once

#include <cstdint>
#include <utility>

#include <enclos/contract/contractor.hpp>
#include <enclos/support/compiler.hpp>

namespace enclos::detail {

/// Core is a contractor, and may be incomplete until a member is instantiated. A std::unique_ptr
/// would need all of it in the move constructor.
template <class Core, class Options, IntervalType I = Interval, bool Copyable = true>
class OutOfLine {
public:
    OutOfLine(const Problem& problem, const Options& options);
    /// For any other constructor of Core.
    template <class... Arguments>
    explicit OutOfLine(std::in_place_t /*tag*/, Arguments&&... arguments)
        : core_(new Core(std::forward<Arguments>(arguments)...)) {}

    OutOfLine(const OutOfLine& other) requires Copyable : core_(other.copy()) {}
    OutOfLine(OutOfLine&& other) noexcept : core_(std::exchange(other.core_, nullptr)) {}
    OutOfLine& operator=(OutOfLine other) noexcept {
        std::swap(core_, other.core_);
        return *this;
    }
    ENCLOS_NOINLINE ~OutOfLine();

    bool contract(BasicBox<I>& box);
    bool contract(BasicBox<I>& box, std::size_t changed);
    bool contract(BasicBox<I>& box, Gaps& gaps);
    bool contract(BasicBox<I>& box, std::size_t changed, Gaps& gaps);
    [[nodiscard]] std::uint64_t revisions() const;
    void note_inner_boxes(std::uint64_t count);

private:
    [[nodiscard]] ENCLOS_NOINLINE Core* copy() const;

    Core* core_;
};

template <class Core, class Options, IntervalType I, bool Copyable>
OutOfLine<Core, Options, I, Copyable>::OutOfLine(const Problem& problem, const Options& options)
    : core_(new Core(problem, options)) {}

template <class Core, class Options, IntervalType I, bool Copyable>
OutOfLine<Core, Options, I, Copyable>::~OutOfLine() {
    delete core_;
}

template <class Core, class Options, IntervalType I, bool Copyable>
Core* OutOfLine<Core, Options, I, Copyable>::copy() const {
    return core_ != nullptr ? new Core(*core_) : nullptr;
}

template <class Core, class Options, IntervalType I, bool Copyable>
bool OutOfLine<Core, Options, I, Copyable>::contract(BasicBox<I>& box) {
    return core_->contract(box);
}

template <class Core, class Options, IntervalType I, bool Copyable>
bool OutOfLine<Core, Options, I, Copyable>::contract(BasicBox<I>& box, std::size_t changed) {
    return contract_after_change(*core_, box, changed);
}

template <class Core, class Options, IntervalType I, bool Copyable>
bool OutOfLine<Core, Options, I, Copyable>::contract(BasicBox<I>& box, Gaps& gaps) {
    return contract_with(*core_, box, gaps);
}

template <class Core, class Options, IntervalType I, bool Copyable>
bool OutOfLine<Core, Options, I, Copyable>::contract(BasicBox<I>& box, std::size_t changed,
                                                     Gaps& gaps) {
    return contract_after_change(*core_, box, changed, gaps);
}

template <class Core, class Options, IntervalType I, bool Copyable>
std::uint64_t OutOfLine<Core, Options, I, Copyable>::revisions() const {
    return core_ != nullptr ? revisions_of(*core_) : 0;
}

template <class Core, class Options, IntervalType I, bool Copyable>
void OutOfLine<Core, Options, I, Copyable>::note_inner_boxes(std::uint64_t count) {
    tell_inner_boxes(*core_, count);
}

}  // namespace enclos::detail
