// As std::make_unique, for a pointer to the base. Each further kind of std::unique_ptr costs the
// compiler ninety functions.
#pragma once

#include <memory>
#include <utility>

namespace enclos::detail {

template <class Base, class Derived, class... Arguments>
std::unique_ptr<Base> make_as(Arguments&&... arguments) {
    return std::unique_ptr<Base>(new Derived(std::forward<Arguments>(arguments)...));
}

}  // namespace enclos::detail
