// The catalogue of all names, and how a list of them becomes one contractor.
#pragma once

#include <enclos/contract/lifted.hpp>
#include <enclos/contract/sequence.hpp>
#include <enclos/strategy/by_name.hpp>
#include <enclos/strategy/names/catalogue.hpp>

namespace enclos {
namespace detail {

/// Neighbours that work on the rewritten problem are lifted together, so that they share its
/// auxiliary variables.
inline AnyContractor make_sequence(const Request& parent, std::span<const Spec> specs) {
    const Names<AnyContractor>& names = parent.catalogue.contractors;
    std::size_t lifted = 0;
    while (parent.rewritten != nullptr && lifted < specs.size() &&
           names.find(specs[lifted]).works_on == WorksOn::rewritten)
        ++lifted;
    const auto lift = [&] {
        const Request request{parent.catalogue, *parent.rewritten, parent.spec};
        AnyContractor inner = make_sequence(request, specs.first(lifted));
        if (request.problem.variable_count() == parent.problem.variable_count()) return inner;
        return AnyContractor(Lifted(request.problem, std::move(inner)));
    };
    AnyContractor first =
        lifted > 0 ? lift()
                   : names.make({parent.catalogue, parent.problem, specs[0], parent.rewritten});
    const std::span<const Spec> rest = specs.subspan(std::max<std::size_t>(lifted, 1));
    if (rest.empty()) return first;
    return AnyContractor(Sequence(std::move(first), make_sequence(parent, rest)));
}

ENCLOS_INLINE AnyContractor Request::inner_contractor(std::string_view otherwise) const {
    if (!spec.inner.empty()) return make_sequence(*this, spec.inner);
    return make_sequence(*this, SpecParser::parse(otherwise).inner);
}

ENCLOS_INLINE AnySplitter Request::inner_splitter(std::string_view otherwise) const {
    return catalogue.splitters.make_inner(*this, otherwise);
}

ENCLOS_INLINE AnyExtension Request::inner_extension(std::string_view otherwise) const {
    return catalogue.extensions.make_inner(*this, otherwise);
}

ENCLOS_INLINE const Catalogue& every_name() {
    static const Catalogue catalogue = [] {
        Catalogue all;
        add_propagation(all);
        add_shaving(all);
        add_extensions(all);
        add_relaxations(all);
        add_distances(all);
        add_splitting(all);
        add_rewrites(all);
        add_defaults(all);
        return all;
    }();
    return catalogue;
}

}  // namespace detail

ENCLOS_INLINE AnyContractor make_contractor(const Problem& problem, std::string_view strategy) {
    return detail::every_name().contractor(problem, strategy);
}

ENCLOS_INLINE AnyContractor make_contractor(const Problem& problem, const Rewritten& rewritten,
                                            std::string_view strategy) {
    return detail::every_name().contractor(problem, strategy, &rewritten.problem);
}

ENCLOS_INLINE AnySplitter make_splitter(const Problem& problem, std::string_view strategy) {
    return detail::every_name().splitter(problem, strategy);
}

ENCLOS_INLINE Rewritten rewrite(const Problem& problem, std::string_view name) {
    return detail::every_name().rewrite(problem, name);
}

}  // namespace enclos
