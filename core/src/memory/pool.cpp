#include "memory/pool.hpp"

#include "memory/hot.hpp"

#include <mutex>
#include <utility>

namespace sheaf::detail::pool {

constinit thread_local std::array<Shelf, classes> shelves{};

namespace {

constexpr std::size_t shelf_bytes = std::size_t{32} << 10U;
/// Full shelves kept for all threads together: 16 MiB. What is beyond goes back to malloc.
constexpr std::size_t depot_shelves = 512;

std::uint32_t capacity(std::size_t size_class) noexcept {
    return static_cast<std::uint32_t>(shelf_bytes / (size_class * step));
}

void release(Block* chain) noexcept {
    while (chain != nullptr) {
        ::operator delete(std::exchange(chain, chain->next));
    }
}

/// Passes full shelves from threads that free to threads that allocate.
class Depot {
public:
    /// Never destroyed, since an item may be freed while the process exits.
    static Depot& instance() {
        static auto* const depot = new Depot;
        return *depot;
    }

    bool put(Block* chain, std::size_t size_class) noexcept {
        const std::lock_guard lock(mutex_);
        if (count_ == depot_shelves) {
            return false;
        }
        ++count_;
        Block* const rest = chain->next;
        stacks_[size_class] = new (chain) Top{rest, stacks_[size_class]};
        return true;
    }

    Block* take(std::size_t size_class) noexcept {
        const std::lock_guard lock(mutex_);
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

    std::mutex mutex_;
    std::array<Top*, classes> stacks_{};
    std::size_t count_ = 0;
};

constinit thread_local bool exiting = false;

/// Arranges for the thread's blocks to be freed at its end. False if that has happened.
bool enrol() noexcept {
    struct Sweeper {
        ~Sweeper() {
            exiting = true;
            for (auto& shelf : shelves) {
                release(std::exchange(shelf, {}).first);
            }
        }
    };
    if (!exiting) {
        [[maybe_unused]] static thread_local const Sweeper sweeper;
    }
    return !exiting;
}

}  // namespace

SHEAF_APART void* refill(std::size_t size_class) {
    if (!enrol()) {
        return ::operator new(size_class * step);
    }
    auto& shelf = shelves[size_class];
    Block* chain = Depot::instance().take(size_class);
    if (chain != nullptr) {
        shelf = {chain->next, 1};
        return chain;
    }
    // A few at once, to spare most allocations the look into an empty depot.
    shelf.room = capacity(size_class);
    for (int spare = 0; spare < 15; ++spare) {
        shelf.first = new (::operator new(size_class * step)) Block{shelf.first};
        --shelf.room;
    }
    return ::operator new(size_class * step);
}

SHEAF_APART void overflow(Block* block, std::size_t size_class) noexcept {
    if (!enrol()) {
        return ::operator delete(block);
    }
    auto& shelf = shelves[size_class];
    if (shelf.first != nullptr && !Depot::instance().put(shelf.first, size_class)) {
        release(shelf.first);
    }
    block->next = nullptr;
    shelf = {block, capacity(size_class) - 1};
}

}  // namespace sheaf::detail::pool
