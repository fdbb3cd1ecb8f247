// The members of std::vector that the library's own working data need. A solver holds some ninety
// types in vectors, and std::vector's allocators and iterators then make half of all the functions
// that a compiler instantiates. Public interfaces keep to std::vector.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <initializer_list>
#include <iterator>
#include <new>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include <enclos/support/compiler.hpp>

namespace enclos::detail {

ENCLOS_NOINLINE inline void* allocate_array(std::size_t count, std::size_t size,
                                            std::size_t alignment) {
    if (count > ~std::size_t{0} / 2 / size) throw std::length_error("an array is too long");
    if (alignment <= __STDCPP_DEFAULT_NEW_ALIGNMENT__) return ::operator new(count* size);
    return ::operator new (count* size, std::align_val_t{alignment});
}

/// Its iterators are pointers, and its elements may be `bool`. If making an element throws, the
/// vector stays valid. Moving one must not throw.
template <class T>
class LeanVector {
public:
    using value_type = T;

    LeanVector() = default;
    ENCLOS_NOINLINE explicit LeanVector(std::size_t count) : LeanVector() { resize(count); }
    ENCLOS_NOINLINE LeanVector(std::size_t count, const T& value) : LeanVector() {
        assign(count, value);
    }
    LeanVector(std::initializer_list<T> items) : LeanVector(items.begin(), items.end()) {}
    template <class Iterator>
    requires(!std::is_arithmetic_v<Iterator>) LeanVector(Iterator first, Iterator last)
        : LeanVector() {
        append(first, last);
    }

    ENCLOS_NOINLINE LeanVector(const LeanVector& other) : LeanVector(other.begin(), other.end()) {}
    LeanVector(LeanVector&& other) noexcept
        : begin_(other.begin_), end_(other.end_), limit_(other.limit_) {
        other.begin_ = other.end_ = other.limit_ = nullptr;
    }
    LeanVector& operator=(const LeanVector& other) {
        if (this != &other) assign(other.begin(), other.end());
        return *this;
    }
    LeanVector& operator=(LeanVector&& other) noexcept {
        LeanVector(static_cast<LeanVector&&>(other)).swap(*this);
        return *this;
    }
    ~LeanVector() { release(); }

    [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(end_ - begin_); }
    [[nodiscard]] bool empty() const { return begin_ == end_; }

    T* data() { return begin_; }
    T* begin() { return begin_; }
    T* end() { return end_; }
    [[nodiscard]] const T* data() const { return begin_; }
    [[nodiscard]] const T* begin() const { return begin_; }
    [[nodiscard]] const T* end() const { return end_; }
    auto rbegin() { return std::reverse_iterator(end()); }
    auto rend() { return std::reverse_iterator(begin()); }
    [[nodiscard]] auto rbegin() const { return std::reverse_iterator(end()); }
    [[nodiscard]] auto rend() const { return std::reverse_iterator(begin()); }

#ifdef _GLIBCXX_ASSERTIONS
    T& operator[](std::size_t k) { return k < size() ? begin_[k] : (std::abort(), *begin_); }
    const T& operator[](std::size_t k) const {
        return k < size() ? begin_[k] : (std::abort(), *begin_);
    }
#else
    T& operator[](std::size_t k) { return begin_[k]; }
    const T& operator[](std::size_t k) const { return begin_[k]; }
#endif
    T& at(std::size_t k) { return begin_[checked(k)]; }
    [[nodiscard]] const T& at(std::size_t k) const { return begin_[checked(k)]; }
    T& front() { return *begin_; }
    T& back() { return end_[-1]; }
    [[nodiscard]] const T& front() const { return *begin_; }
    [[nodiscard]] const T& back() const { return end_[-1]; }

    /// The argument may be one of the elements.
    void push_back(const T& value) { emplace_back(value); }
    void push_back(T&& value) { emplace_back(static_cast<T&&>(value)); }

    template <class... Arguments>
    T& emplace_back(Arguments&&... arguments) {
        if (end_ != limit_) [[likely]] {
            ::new (static_cast<void*>(end_)) T(static_cast<Arguments&&>(arguments)...);
        } else {
            grow_by(T(static_cast<Arguments&&>(arguments)...));
        }
        return *end_++;
    }

    /// Of another array.
    template <class Iterator>
    ENCLOS_NOINLINE void append(Iterator first, Iterator last) {
        make_room(size() + static_cast<std::size_t>(last - first));
        for (; first != last; ++first, ++end_) ::new (static_cast<void*>(end_)) T(*first);
    }

    template <class Iterator>
    requires(!std::is_arithmetic_v<Iterator>) void assign(Iterator first, Iterator last) {
        // Elements are assigned, so that they keep their own memory.
        T* place = begin_;
        for (; place != end_ && first != last; ++place, ++first) *place = *first;
        cut_at(place);
        if (first != last) append(first, last);
    }

    void assign(std::size_t count, T value) {
        clear();
        resize(count, value);
    }

    void resize(std::size_t count) {
        if (count <= size()) return cut_at(begin_ + count);
        make_room(count);
        for (; end_ != begin_ + count; ++end_) ::new (static_cast<void*>(end_)) T();
    }

    void resize(std::size_t count, T value) {
        if (count <= size()) return cut_at(begin_ + count);
        make_room(count);
        for (; end_ != begin_ + count; ++end_) ::new (static_cast<void*>(end_)) T(value);
    }

    void reserve(std::size_t count) { make_room(count); }
    void pop_back() { cut_at(end_ - 1); }
    void clear() { cut_at(begin_); }

    void erase(T* first, T* last) {
        if (first == last) return;
        for (; last != end_; ++first, ++last) *first = static_cast<T&&>(*last);
        cut_at(first);
    }
    void erase(T* place) { erase(place, place + 1); }

    /// Asks about each element once, in order. Returns how many are gone.
    template <class Predicate>
    std::size_t erase_if(Predicate is_gone) {
        T* kept = begin_;
        for (T* item = begin_; item != end_; ++item) {
            if (is_gone(*item)) continue;
            if (kept != item) *kept = static_cast<T&&>(*item);
            ++kept;
        }
        const auto gone = static_cast<std::size_t>(end_ - kept);
        cut_at(kept);
        return gone;
    }

    void swap(LeanVector& other) noexcept {
        T* const begin = begin_;
        T* const end = end_;
        T* const limit = limit_;
        begin_ = other.begin_, end_ = other.end_, limit_ = other.limit_;
        other.begin_ = begin, other.end_ = end, other.limit_ = limit;
    }

    bool operator==(const LeanVector& other) const {
        return std::equal(begin(), end(), other.begin(), other.end());
    }
    bool operator<(const LeanVector& other) const {
        return std::lexicographical_compare(begin(), end(), other.begin(), other.end());
    }

private:
    [[nodiscard]] std::size_t checked(std::size_t k) const {
        if (k >= size()) throw std::out_of_range("an index is past the end");
        return k;
    }

    void cut_at(T* place) {
        if constexpr (!std::is_trivially_destructible_v<T>) {
            for (T* item = place; item != end_; ++item) item->~T();
        }
        end_ = place;
    }

    ENCLOS_NOINLINE static void destroy(T* first, T* last) noexcept {
        for (; first != last; ++first) first->~T();
    }

    void make_room(std::size_t count) {
        if (count > static_cast<std::size_t>(limit_ - begin_)) move_to_new(count);
    }

    /// At least doubles the room, so that growing by steps takes linear time.
    ENCLOS_NOINLINE void move_to_new(std::size_t least) {
        const std::size_t count = least > 2 * size() ? least : 2 * size();
        // NOLINTNEXTLINE(bugprone-sizeof-expression): an element may be a pointer.
        T* const fresh = static_cast<T*>(allocate_array(count, sizeof(T), alignof(T)));
        T* place = fresh;
        for (T* item = begin_; item != end_; ++item, ++place)
            ::new (static_cast<void*>(place)) T(static_cast<T&&>(*item));
        release();
        begin_ = fresh, end_ = place, limit_ = fresh + count;
    }

    /// Leaves `end_` on the new element.
    ENCLOS_NOINLINE void grow_by(T&& value) {
        move_to_new(size() + 1);
        ::new (static_cast<void*>(end_)) T(static_cast<T&&>(value));
    }

    /// Every function that holds a vector runs this on each way out, so it holds no loop itself.
    void release() noexcept {
        if (begin_ == nullptr) return;
        if constexpr (!std::is_trivially_destructible_v<T>) destroy(begin_, end_);
        if constexpr (alignof(T) > __STDCPP_DEFAULT_NEW_ALIGNMENT__) {
            ::operator delete (begin_, std::align_val_t{alignof(T)});
        } else {
            ::operator delete(begin_);
        }
    }

    T* begin_ = nullptr;
    T* end_ = nullptr;
    T* limit_ = nullptr;
};

}  // namespace enclos::detail
