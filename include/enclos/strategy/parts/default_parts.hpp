// What the default contractor is made of.
#pragma once

#include <enclos/strategy/default.hpp>
#include <enclos/strategy/parts/default_rewrite.hpp>
#include <enclos/strategy/parts/deferred.hpp>
#include <enclos/strategy/parts/restricted.hpp>

namespace enclos::detail {

template <class C>
using InLongSearch = Restricted<Deferred<C>>;

/// HC4 and shaving work on the rewritten problem, and the rest on the original.
template <class I>
using DefaultChoice =
    Bandit<Hc4, LaneShaving, Restricted<BasicNewton<I>>, Restricted<AffineHull>,
           Restricted<XTaylor>, InLongSearch<Propagate<MohcRevise<BasicOccurrenceGrouping<I>>>>,
           InLongSearch<Propagate<Bc3Revise<BasicNatural<I>>, Rwa>>>;

template <class I>
class DefaultParts : public Lifted<DefaultChoice<I>> {
public:
    DefaultParts(const Problem& problem, const Problem& rewritten)
        : Lifted<DefaultChoice<I>>(
              rewritten, choose(problem, rewritten, std::type_identity<DefaultChoice<I>>())) {}

private:
    template <class... OnOriginal>
    static auto choose(const Problem& problem, const Problem& rewritten,
                       std::type_identity<Bandit<Hc4, LaneShaving, OnOriginal...>> /*choice*/) {
        return DefaultChoice<I>(Hc4(rewritten), LaneShaving(rewritten), OnOriginal(problem)...);
    }
};

}  // namespace enclos::detail
