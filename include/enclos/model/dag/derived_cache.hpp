// Data derived from a problem, such as its tape, built once for all the policies that ask.
#pragma once

#include <memory>
#include <mutex>
#include <typeinfo>
#include <utility>

#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// A copy shares what is built so far, until either owner changes.
class DerivedCache {
public:
    DerivedCache() = default;
    DerivedCache(const DerivedCache& other) : entries_(other.snapshot()) {}
    DerivedCache(DerivedCache&& other) noexcept : entries_(std::move(other.entries_)) {}
    DerivedCache& operator=(DerivedCache other) noexcept {
        entries_.swap(other.entries_);
        return *this;
    }
    ~DerivedCache() = default;

    void clear() { entries_.clear(); }

    /// T(owner), shared while the owner is unchanged. Safe from several threads.
    /// There is one T for each `variant`.
    template <class T>
    static std::shared_ptr<const T> get(const auto& owner, int variant = 0) {
        const std::lock_guard lock(owner.cache_.mutex_);
        LeanVector<Entry>& entries = owner.cache_.entries_;
        for (const Entry& entry : entries) {
            if (*entry.type == typeid(T) && entry.variant == variant)
                return std::static_pointer_cast<const T>(entry.data);
        }
        auto data = std::make_shared<const T>(owner);
        entries.push_back({&typeid(T), variant, data});
        return data;
    }

private:
    struct Entry {
        const std::type_info* type;
        int variant;
        std::shared_ptr<const void> data;
    };

    LeanVector<Entry> snapshot() const {
        const std::lock_guard lock(mutex_);
        return entries_;
    }

    mutable std::mutex mutex_;
    LeanVector<Entry> entries_;
};

}  // namespace enclos::detail
