// Scopes that set the rounding mode and restore it on every way out.
#pragma once

#include <enclos/interval/processor/self_test.hpp>

namespace enclos {
namespace detail {

/// Reading the processor's mode costs more than a whole interval product, so each thread remembers
/// it.
struct RoundingState {
    bool upward = false;
    FloatControl callers{};  ///< What the outermost guard found; meaningful while `upward`.
};
inline constinit thread_local RoundingState rounding_state;

/// Stands in for a guard where an enclosing one is known to exist.
struct NoGuard {};

/// Leaves the enclosing guard, if any, for the length of a scope.
template <bool ToNearest>
class SuspendedGuard {
public:
    SuspendedGuard() noexcept : outer_(rounding_state) {
        if (!outer_.upward) outer_.callers = read_control();
        rounding_state.upward = false;
        if constexpr (ToNearest) {
            round_to_nearest();
        } else {
            write_control(outer_.callers);
        }
    }
    ~SuspendedGuard() {
        rounding_state = outer_;
        if (outer_.upward) {
            round_upward();
        } else {
            write_control(outer_.callers);
        }
    }
    SuspendedGuard(const SuspendedGuard&) = delete;
    SuspendedGuard& operator=(const SuspendedGuard&) = delete;

private:
    RoundingState outer_;
};

/// Gives a callback the modes that its program had before it entered the library.
using CallersRounding = SuspendedGuard<false>;

}  // namespace detail

/// Rounds upward on this thread while it lives. Every entry point takes one, so users need it only
/// for speed: inside a guard, an interval operation does not switch the mode.
/// Code inside a guard must not change the mode, except through `RoundToNearest`.
/// The first guard of a process tests the arithmetic. If that is faulty, every guard throws
/// std::runtime_error.
class RoundingGuard {
public:
    RoundingGuard() : outermost_(!detail::rounding_state.upward) {
        if (outermost_) [[unlikely]]
            enter();
    }
    ~RoundingGuard() {
        if (outermost_) [[unlikely]]
            leave();
    }
    RoundingGuard(const RoundingGuard&) = delete;
    RoundingGuard& operator=(const RoundingGuard&) = delete;

private:
    ENCLOS_NOINLINE static void enter() {
        detail::require_sound_arithmetic();
        detail::rounding_state = {true, detail::read_control()};
        detail::round_upward();
    }
    ENCLOS_NOINLINE static void leave() noexcept {
        detail::write_control(detail::rounding_state.callers);
        detail::rounding_state.upward = false;
    }

    bool outermost_;
};

/// Rounds to nearest while it lives, as libm and most other code expect.
using RoundToNearest = detail::SuspendedGuard<true>;

}  // namespace enclos
