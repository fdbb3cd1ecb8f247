// A reference to a callable, for the length of a call. It lets one compiled function take any
// lambda, at far less cost to the compiler than std::function.
#pragma once

namespace enclos::detail {

template <class Signature>
class FunctionRef;

template <class R, class... Arguments>
class FunctionRef<R(Arguments...)> {
public:
    template <class F>
    FunctionRef(const F& callable)
        : callable_(&callable), call_([](const void* f, Arguments... arguments) -> R {
              return (*static_cast<const F*>(f))(arguments...);
          }) {}

    R operator()(Arguments... arguments) const { return call_(callable_, arguments...); }

private:
    const void* callable_;
    R (*call_)(const void*, Arguments...);
};

}  // namespace enclos::detail
