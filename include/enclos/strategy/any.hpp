// Policies chosen at run time, at the cost of one virtual call for each use.
#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include <enclos/contract/contractor.hpp>
#include <enclos/search/splitter.hpp>
#include <enclos/support/make_as.hpp>

namespace enclos {

/// Any copyable contractor over Interval. Copies are independent.
class AnyContractor {
public:
    template <class C>
    requires(!std::same_as<C, AnyContractor> && Contractor<C>) explicit AnyContractor(C contractor)
        : held_(detail::make_as<Interface, Holder<C>>(std::move(contractor))) {}

    AnyContractor(const AnyContractor& other) : held_(other.held_->clone()) {}
    AnyContractor(AnyContractor&&) noexcept = default;
    AnyContractor& operator=(AnyContractor other) noexcept {
        held_ = std::move(other.held_);
        return *this;
    }
    ~AnyContractor() = default;

    bool contract(Box& box) { return held_->contract(box); }
    bool contract(Box& box, std::size_t changed) { return held_->contract(box, changed); }
    bool contract(Box& box, Gaps& gaps) { return held_->contract(box, gaps); }
    bool contract(Box& box, std::size_t changed, Gaps& gaps) {
        return held_->contract(box, changed, gaps);
    }
    [[nodiscard]] std::uint64_t revisions() const { return held_->revisions(); }
    /// Not for users.
    void note_inner_boxes(std::uint64_t count) { held_->note_inner_boxes(count); }

private:
    struct Interface {
        virtual ~Interface() = default;
        [[nodiscard]] virtual std::unique_ptr<Interface> clone() const = 0;
        virtual bool contract(Box& box) = 0;
        virtual bool contract(Box& box, std::size_t changed) = 0;
        virtual bool contract(Box& box, Gaps& gaps) = 0;
        virtual bool contract(Box& box, std::size_t changed, Gaps& gaps) = 0;
        [[nodiscard]] virtual std::uint64_t revisions() const = 0;
        virtual void note_inner_boxes(std::uint64_t count) = 0;
    };

    template <class C>
    struct Holder final : Interface {
        explicit Holder(C held) : contractor(std::move(held)) {}

        [[nodiscard]] std::unique_ptr<Interface> clone() const override {
            return detail::make_as<Interface, Holder>(contractor);
        }
        bool contract(Box& box) override { return contractor.contract(box); }
        bool contract(Box& box, std::size_t changed) override {
            return detail::contract_after_change(contractor, box, changed);
        }
        bool contract(Box& box, Gaps& gaps) override {
            return detail::contract_with(contractor, box, gaps);
        }
        bool contract(Box& box, std::size_t changed, Gaps& gaps) override {
            return detail::contract_after_change(contractor, box, changed, gaps);
        }
        [[nodiscard]] std::uint64_t revisions() const override {
            return detail::revisions_of(contractor);
        }
        void note_inner_boxes(std::uint64_t count) override {
            detail::tell_inner_boxes(contractor, count);
        }

        C contractor;
    };

    std::unique_ptr<Interface> held_;
};

/// Any copyable splitter over Interval.
class AnySplitter {
public:
    template <class S>
    requires(!std::same_as<S, AnySplitter> && Splitter<S>) explicit AnySplitter(S splitter)
        : wants_gaps_(enclos::wants_gaps(splitter)),
          split_([held = std::move(splitter)](const Box& box, const SplitContext& context,
                                              SubBoxes& parts) mutable {
              split_into(held, box, context, parts);
          }) {}

    void split(const Box& box, const SplitContext& context, SubBoxes& parts) {
        split_(box, context, parts);
    }

    /// Throws std::logic_error unless the splitter cuts one side in two.
    Split split(const Box& box, const SplitContext& context) {
        split_(box, context, halves_);
        if (halves_.size() != 2) throw std::logic_error("this splitter did not cut the box in two");
        const std::size_t j = halves_.variable(0);
        Split split{j, halves_[0][j], halves_[1][j]};
        halves_[0][j] = halves_[1][j] = box[j];
        if (halves_[0] != box || halves_[1] != box)
            throw std::logic_error("this splitter cut more than one side");
        if (split.upper.lo() < split.lower.lo()) std::swap(split.lower, split.upper);
        return split;
    }

    [[nodiscard]] bool wants_gaps() const { return wants_gaps_; }

private:
    bool wants_gaps_;
    std::function<void(const Box&, const SplitContext&, SubBoxes&)> split_;
    SubBoxes halves_;
};

}  // namespace enclos
