// The names of hull and box consistency.
#pragma once

#include <enclos/contract/bc4_revise.hpp>
#include <enclos/contract/propagate.hpp>
#include <enclos/contract/propagation/compiled.hpp>
#include <enclos/contract/rwa.hpp>
#include <enclos/contract/transversal.hpp>
#include <enclos/strategy/names/catalogue.hpp>

namespace enclos::detail {

template <class R, class S>
AnyContractor make_box(const Request& request, const auto&... scheduler_options) {
    Bc3Options options;
    request.spec.read("precision", options.precision);
    return AnyContractor(Propagate<R, S>(request.problem, R(request.problem, options),
                                         request.with_ratio<PropagateOptions>(),
                                         scheduler_options...));
}

template <InitialWeights Weights>
AnyContractor make_bc3rwa(const Request& request) {
    RwaOptions options{.initial_weights = Weights};
    request.spec.read("alpha", options.alpha);
    return make_box<Bc3Revise<>, Rwa>(request, options);
}

inline AnyContractor make_bc3(const Request& request) {
    if (request.spec.inner.empty()) return make_box<Bc3Revise<>, Fifo>(request);
    Bc3Options options;
    request.spec.read("precision", options.precision);
    using R = Bc3Revise<AnyExtension>;
    return AnyContractor(Propagate<R>(request.problem,
                                      R(request.problem, request.inner_extension(), options),
                                      request.with_ratio<PropagateOptions>()));
}

ENCLOS_INLINE void add_propagation(Catalogue& catalogue) {
    catalogue.contractors.add({
        {"hc4", "", "ratio", "propagation of HC4Revise", make_with_ratio<Hc4, PropagateOptions>},
        {"bc3", "E", "ratio precision", "box consistency, first in first out", make_bc3},
        {"bc4", "", "ratio precision", "hc4, and bc3 for repeated variables",
         make_box<Bc4Revise<>, Fifo>},
        {"bc3rwa-1", "", "ratio precision alpha", "bc3 that learns, from weights of 1",
         make_bc3rwa<InitialWeights::one>},
        {"bc3rwa-b", "", "ratio precision alpha", "bc3 that learns, from a trial",
         make_bc3rwa<InitialWeights::trial>},
        {"bc3rwa-r", "", "ratio precision alpha", "bc3 that learns, from the Jacobian",
         make_bc3rwa<InitialWeights::jacobian>},
        {"best1", "", "ratio precision", "bc3 on a matching made once",
         make_box<Bc3Revise<>, Best1>},
        {"gh", "", "ratio precision", "bc3 on a matching made for each box",
         make_box<Bc3Revise<>, Gh>},
    });
}

}  // namespace enclos::detail
