// A std::vector that allocates nothing while it is small.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace sheaf::detail {

/// Room for N elements.
template <class T, std::size_t N>
struct InlineRoom {
    alignas(T) std::array<std::byte, N * sizeof(T)> room;
};

/// Gives the room for exactly N elements. A vector asks for that once, and then only for more.
template <class T, std::size_t N>
struct InlineAllocator {
    // NOLINTBEGIN(readability-identifier-naming): the standard gives these names.
    using value_type = T;
    template <class Other>
    struct rebind {
        using other = InlineAllocator<Other, N>;
    };
    // NOLINTEND(readability-identifier-naming)

    T* allocate(std::size_t count) {
        return count == N ? static_cast<T*>(room) : std::allocator<T>().allocate(count);
    }
    void deallocate(T* elements, std::size_t count) noexcept {
        if (count != N) {
            std::allocator<T>().deallocate(elements, count);
        }
    }
    bool operator==(const InlineAllocator&) const noexcept = default;

    void* room;
};

/// For local variables. Its first N elements lie in the object, so it is neither copied nor moved.
template <class T, std::size_t N>
class SmallVector : private InlineRoom<T, N>, public std::vector<T, InlineAllocator<T, N>> {
public:
    SmallVector() : std::vector<T, InlineAllocator<T, N>>(InlineAllocator<T, N>{&this->room}) {
        this->reserve(N);
    }
    SmallVector(const SmallVector&) = delete;
    SmallVector& operator=(const SmallVector&) = delete;
    ~SmallVector() = default;
};

}  // namespace sheaf::detail
