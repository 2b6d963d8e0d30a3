#include "memory/pool.hpp"

#include "memory/hints.hpp"

#include <sheaf/sdk/fork.hpp>

#include <mutex>
#include <utility>

namespace sheaf::detail::pool {

constinit thread_local std::array<FreeList, classes> free_lists{};

namespace {

constexpr std::size_t list_bytes = std::size_t{32} << 10U;
/// Full lists kept for all threads together: 16 MiB. What is beyond goes back to malloc.
constexpr std::size_t shared_lists = 512;

std::uint32_t capacity(std::size_t size_class) noexcept {
    return static_cast<std::uint32_t>(list_bytes / (size_class * step));
}

void release(Block* chain) noexcept {
    while (chain != nullptr) {
        ::operator delete(std::exchange(chain, chain->next));
    }
}

/// Passes full lists from threads that free to threads that allocate.
class SharedPool {
public:
    /// Never destroyed, since an item may be freed while the process exits.
    static SharedPool& instance() {
        static auto* const shared = new SharedPool;
        return *shared;
    }

    bool put(Block* chain, std::size_t size_class) noexcept {
        const std::lock_guard lock(fork_safe_mutex<SharedPool>());
        if (count_ == shared_lists) {
            return false;
        }
        ++count_;
        Block* const rest = chain->next;
        stacks_[size_class] = new (chain) Top{rest, stacks_[size_class]};
        return true;
    }

    Block* take(std::size_t size_class) noexcept {
        const std::lock_guard lock(fork_safe_mutex<SharedPool>());
        Top* const top = stacks_[size_class];
        if (top == nullptr) {
            return nullptr;
        }
        --count_;
        stacks_[size_class] = top->below;
        Block* const rest = top->rest;
        return new (top) Block{rest};
    }

private:
    /// Lives in the first block of a chain.
    struct Top {
        Block* rest;
        Top* below;
    };

    std::array<Top*, classes> stacks_{};
    std::size_t count_ = 0;
};

// As the program loads; see future/fork.hpp.
[[maybe_unused]] const auto& early_shared_pool = SharedPool::instance();
[[maybe_unused]] const auto& early_pool_mutex = fork_safe_mutex<SharedPool>();

constinit thread_local bool exiting = false;

/// Arranges for the thread's blocks to be freed at its end. False if that has happened.
bool register_cleanup() noexcept {
    struct Cleanup {
        ~Cleanup() {
            exiting = true;
            for (auto& list : free_lists) {
                release(std::exchange(list, {}).first);
            }
        }
    };
    if (!exiting) {
        [[maybe_unused]] static thread_local const Cleanup cleanup;
    }
    return !exiting;
}

}  // namespace

SHEAF_NOINLINE void* refill(std::size_t size_class) {
    if (!register_cleanup()) {
        return ::operator new(size_class * step);
    }
    auto& list = free_lists[size_class];
    Block* chain = SharedPool::instance().take(size_class);
    if (chain != nullptr) {
        list = {chain->next, 1};
        return chain;
    }
    // A few at once, to spare most allocations the look into an empty shared pool.
    list.room = capacity(size_class);
    for (int spare = 0; spare < 15; ++spare) {
        list.first = new (::operator new(size_class * step)) Block{list.first};
        --list.room;
    }
    return ::operator new(size_class * step);
}

SHEAF_NOINLINE void overflow(Block* block, std::size_t size_class) noexcept {
    if (!register_cleanup()) {
        return ::operator delete(block);
    }
    auto& list = free_lists[size_class];
    if (list.first != nullptr && !SharedPool::instance().put(list.first, size_class)) {
        release(list.first);
    }
    block->next = nullptr;
    list = {block, capacity(size_class) - 1};
}

}  // namespace sheaf::detail::pool
