// The name `auto`, in each kind, and the names of its parts.
#pragma once

#include <enclos/strategy/default.hpp>
#include <enclos/strategy/names/catalogue.hpp>

namespace enclos::detail {

inline AnyContractor make_default(const Request& request) {
    const Problem& problem = request.problem;
    return AnyContractor(request.rewritten != nullptr
                             ? DefaultContractor(problem, *request.rewritten)
                             : DefaultContractor(problem));
}

inline AnyContractor make_lanes(const Request& request) {
    auto options = request.with_ratio<LaneShavingOptions>();
    request.spec.read("width", options.lanes);
    return AnyContractor(LaneShaving(request.problem, options));
}

ENCLOS_INLINE void add_defaults(Catalogue& catalogue) {
    catalogue.contractors.add({
        {"lanes", "", "width ratio", "shaves with hc4, eight slices at a time", make_lanes},
        {"auto", "", "", "the default", make_default, WorksOn::original},
    });
    catalogue.splitters.add(
        {{"auto", "", "", "the default", make_plain<AnySplitter, DefaultSplitter>}});
    catalogue.rewrites.add({{"auto", "", "", "the default", [](const Request& request) {
                                 return default_rewrite(request.problem);
                             }}});
}

}  // namespace enclos::detail
