// How a program avoids compiling what it does not use. docs/architecture.md has the rules.
#pragma once

#include <type_traits>

// A function whose definition stands in a folder definitions/. A program that links
// enclos::compiled sees its declaration alone.
#ifdef ENCLOS_COMPILED
#define ENCLOS_INLINE
#else
#define ENCLOS_INLINE inline
#endif

namespace enclos::detail {

/// A compiler instantiates every template that an ordinary function uses, whether or not that
/// function is called. `template <OnDemand = void>` makes it wait for a call.
template <class T>
concept OnDemand = std::is_void_v<T>;

}  // namespace enclos::detail
