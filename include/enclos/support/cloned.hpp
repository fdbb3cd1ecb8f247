// Owns an object behind an interface, and copies it by its `clone`.
#pragma once

#include <memory>
#include <utility>

namespace enclos::detail {

template <class T>
class Cloned {
public:
    explicit Cloned(std::unique_ptr<T> object) : object_(std::move(object)) {}
    Cloned(const Cloned& other) : object_(other.object_->clone()) {}
    Cloned(Cloned&&) noexcept = default;
    Cloned& operator=(Cloned other) noexcept {
        object_.swap(other.object_);
        return *this;
    }
    ~Cloned() = default;

    T& operator*() const { return *object_; }
    T* operator->() const { return object_.get(); }

private:
    std::unique_ptr<T> object_;
};

}  // namespace enclos::detail
