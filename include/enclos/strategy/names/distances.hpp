// The names for distance constraints.
#pragma once

#include <enclos/distance/distance.hpp>
#include <enclos/strategy/names/catalogue.hpp>

namespace enclos::detail {

inline AnyContractor make_bsfilter(const Request& request) {
    auto options = request.with_ratio<BsFilterOptions>();
    request.spec.choose("triangles", options.shave_triangles, {{"2b", false}, {"3b", true}});
    return AnyContractor(BsFilter(request.problem, options));
}

inline AnySplitter make_sdd(const Request& request) {
    return AnySplitter(Sdd<AnySplitter>(request.problem, request.inner_splitter()));
}

/// A rewrite would hide the differences behind new variables.
ENCLOS_INLINE void add_distances(Catalogue& catalogue) {
    catalogue.contractors.add({
        {"quaddist", "", "ratio", "the hull of tangents and chords of distances",
         make_with_ratio<QuadDist, HullOptions>, WorksOn::original},
        {"bsfilter", "", "ratio triangles", "triangle inequalities between all points",
         make_bsfilter, WorksOn::original},
        {"barycentre", "", "ratio", "hc4 with the barycentres of triangles",
         make_with_ratio<Barycentre, PropagateOptions>, WorksOn::original},
    });
    catalogue.splitters.add(
        {{"sdd", "S", "", "by the signs in a distance, or else as S does", make_sdd}});
}

}  // namespace enclos::detail
