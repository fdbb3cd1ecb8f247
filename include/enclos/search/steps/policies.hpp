// A contractor and a splitter behind one interface. It costs two virtual calls a box, and the rest
// of the search is then compiled once for all policies.
#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <utility>

#include <enclos/contract/contractor.hpp>
#include <enclos/search/splitter.hpp>
#include <enclos/support/make_as.hpp>

namespace enclos::detail {

template <IntervalType I>
class Policies {
public:
    virtual ~Policies() = default;

    /// Replaces `gaps` by those that it finds, if the splitter wants them.
    virtual bool contract(BasicBox<I>& box, Gaps& gaps) = 0;
    virtual void note_inner_boxes(std::uint64_t count) = 0;
    [[nodiscard]] virtual std::uint64_t revisions() const = 0;

    virtual void split(const BasicBox<I>& box, const SplitContext& context,
                       BasicSubBoxes<I>& parts) = 0;
    [[nodiscard]] virtual bool wants_gaps() const = 0;

    [[nodiscard]] virtual bool can_be_cloned() const = 0;
    [[nodiscard]] virtual std::unique_ptr<Policies> clone() const = 0;
};

/// Unless it `MayCopy`, no copy constructor is instantiated.
template <Contractor C, Splitter<IntervalOf<C>> S, bool MayCopy = true>
class PolicyPair final : public Policies<IntervalOf<C>> {
    using I = IntervalOf<C>;
    static constexpr bool is_copyable =
        MayCopy && std::copy_constructible<C> && std::copy_constructible<S>;

public:
    explicit PolicyPair(const Problem& problem) : contractor_(problem), splitter_(problem) {}
    PolicyPair(C&& contractor, S&& splitter)
        : contractor_(std::move(contractor)), splitter_(std::move(splitter)) {}

    bool contract(BasicBox<I>& box, [[maybe_unused]] Gaps& gaps) override {
        if constexpr (requires { splitter_.wants_gaps(); }) {
            gaps.clear();
            if (splitter_.wants_gaps()) return contract_with(contractor_, box, gaps);
        }
        return contractor_.contract(box);
    }
    void note_inner_boxes(std::uint64_t count) override { tell_inner_boxes(contractor_, count); }
    [[nodiscard]] std::uint64_t revisions() const override { return revisions_of(contractor_); }

    void split(const BasicBox<I>& box, const SplitContext& context,
               BasicSubBoxes<I>& parts) override {
        split_into(splitter_, box, context, parts);
    }
    [[nodiscard]] bool wants_gaps() const override { return enclos::wants_gaps(splitter_); }

    [[nodiscard]] bool can_be_cloned() const override { return is_copyable; }
    [[nodiscard]] std::unique_ptr<Policies<I>> clone() const override {
        if constexpr (is_copyable) return make_as<Policies<I>, PolicyPair>(*this);
        return nullptr;
    }

private:
    C contractor_;
    S splitter_;
};

}  // namespace enclos::detail
