// Lists that allocate nothing, since their links lie in the elements.
#pragma once

#include "memory/small_vector.hpp"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace sheaf::detail {

/// An element's place in a list. It can leave without the list, and does so when it is destroyed.
class ListHook {
public:
    ListHook() noexcept = default;
    ListHook(const ListHook&) = delete;
    ListHook& operator=(const ListHook&) = delete;
    ~ListHook() { unlink(); }

    [[nodiscard]] bool is_linked() const noexcept { return next_ != nullptr; }
    void unlink() noexcept {
        if (is_linked()) {
            previous_->next_ = next_;
            next_->previous_ = previous_;
            next_ = nullptr;
        }
    }

private:
    template <class T, ListHook T::*>
    friend class ListOf;

    ListHook* next_ = nullptr;
    ListHook* previous_ = nullptr;
};

/// A doubly linked list of elements that it does not own. An element that is added leaves the list
/// that it was in.
template <class T, ListHook T::* Hook>
class ListOf {
public:
    class Iterator {
    public:
        explicit Iterator(ListHook* hook) noexcept : hook_(hook) {}

        T& operator*() const noexcept { return element_of(*hook_); }
        Iterator& operator++() noexcept {
            hook_ = hook_->next_;
            return *this;
        }
        bool operator==(const Iterator&) const noexcept = default;

    private:
        ListHook* hook_;
    };

    ListOf() noexcept { root_.next_ = root_.previous_ = &root_; }
    ListOf(const ListOf&) = delete;
    ListOf& operator=(const ListOf&) = delete;
    ~ListOf() {
        while (!empty()) {
            root_.next_->unlink();
        }
    }

    [[nodiscard]] bool empty() const noexcept { return root_.next_ == &root_; }
    [[nodiscard]] T& front() const noexcept { return element_of(*root_.next_); }
    Iterator begin() noexcept { return Iterator(root_.next_); }
    Iterator end() noexcept { return Iterator(&root_); }

    void push_back(T& element) noexcept { insert(root_, element.*Hook); }

    /// Moves all elements of `other` to the end.
    void append(ListOf& other) noexcept {
        if (!other.empty()) {
            other.root_.next_->previous_ = root_.previous_;
            other.root_.previous_->next_ = &root_;
            root_.previous_->next_ = other.root_.next_;
            root_.previous_ = other.root_.previous_;
            other.root_.next_ = other.root_.previous_ = &other.root_;
        }
    }

    /// Moves the elements of `other`, which may be in any order, to their places in this sorted
    /// list.
    template <class Less>
    void merge(ListOf& other, Less less) {
        SmallVector<T*, 64> added;
        for (T& element : other) {
            added.push_back(&element);
        }
        std::ranges::sort(added, [&](const T* a, const T* b) { return less(*a, *b); });
        ListHook* place = root_.next_;
        for (T* element : added) {
            while (place != &root_ && !less(*element, element_of(*place))) {
                place = place->next_;
            }
            insert(*place, element->*Hook);
        }
    }

private:
    static T& element_of(ListHook& hook) noexcept {
        // In the Itanium ABI and in Microsoft's, a pointer to a data member is its offset.
        using Offset = std::conditional_t<sizeof Hook == 4, std::int32_t, std::int64_t>;
        return *reinterpret_cast<T*>(reinterpret_cast<std::byte*>(&hook) -
                                     std::bit_cast<Offset>(Hook));
    }

    static void insert(ListHook& before, ListHook& hook) noexcept {
        hook.unlink();
        hook.next_ = &before;
        hook.previous_ = before.previous_;
        before.previous_->next_ = &hook;
        before.previous_ = &hook;
    }

    ListHook root_;
};

}  // namespace sheaf::detail
