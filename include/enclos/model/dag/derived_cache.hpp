// Data derived from a problem, such as its tape, built once for all the policies that ask.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <typeindex>
#include <utility>

namespace enclos::detail {

/// A copy shares what is built so far, until either owner changes.
class DerivedCache {
public:
    DerivedCache() = default;
    DerivedCache(const DerivedCache& other) : entries_(other.snapshot()) {}
    DerivedCache& operator=(const DerivedCache& other) {
        if (this != &other) entries_ = other.snapshot();
        return *this;
    }
    ~DerivedCache() = default;

    void clear() { entries_.clear(); }

    /// T(owner), shared while the owner is unchanged. Safe from several threads.
    /// There is one T for each `variant`.
    template <class T>
    static std::shared_ptr<const T> get(const auto& owner, int variant = 0) {
        const std::lock_guard lock(owner.cache_.mutex_);
        std::shared_ptr<const void>& entry = owner.cache_.entries_[{typeid(T), variant}];
        if (!entry) entry = std::make_shared<const T>(owner);
        return std::static_pointer_cast<const T>(entry);
    }

private:
    using Entries = std::map<std::pair<std::type_index, int>, std::shared_ptr<const void>>;

    Entries snapshot() const {
        const std::lock_guard lock(mutex_);
        return entries_;
    }

    mutable std::mutex mutex_;
    Entries entries_;
};

}  // namespace enclos::detail
