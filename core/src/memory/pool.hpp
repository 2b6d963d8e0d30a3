// Small blocks for operations and items. A tick allocates and frees them by the thousand, which is
// more than malloc's per-thread cache holds.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <new>

// Sanitizers must see every block, and MinGW's emulated thread_local costs more than malloc.
#if defined(SHEAF_NO_POOL) || defined(_WIN32)
#define SHEAF_POOLED_BYTES 0
#else
#define SHEAF_POOLED_BYTES 1024
#endif

namespace sheaf::detail::pool {

inline constexpr std::size_t largest = SHEAF_POOLED_BYTES;
inline constexpr std::size_t step = 32;
inline constexpr std::size_t classes = largest / step + 1;

struct Block {
    Block* next;
};

/// One thread's free blocks of one size.
struct FreeList {
    Block* first = nullptr;
    /// How many more it takes. It starts at 0, so that a thread's first use takes the slow way.
    std::uint32_t room = 0;
};

extern constinit thread_local std::array<FreeList, classes> free_lists;

void* refill(std::size_t size_class);
void overflow(Block* block, std::size_t size_class) noexcept;

constexpr std::size_t class_of(std::size_t bytes) noexcept {
    return (bytes + step - 1) / step;
}

inline void* allocate(std::size_t bytes) {
    if (bytes > largest) {
        return ::operator new(bytes);
    }
    auto& list = free_lists[class_of(bytes)];
    Block* block = list.first;
    if (block == nullptr) {
        return refill(class_of(bytes));
    }
    list.first = block->next;
    ++list.room;
    return block;
}

/// Any thread may free a block, with the size that it was allocated with.
inline void free(void* memory, std::size_t bytes) noexcept {
    if (bytes > largest) {
        return ::operator delete(memory);
    }
    auto& list = free_lists[class_of(bytes)];
    auto* block = new (memory) Block{list.first};
    if (list.room == 0) {
        return overflow(block, class_of(bytes));
    }
    list.first = block;
    --list.room;
}

}  // namespace sheaf::detail::pool
