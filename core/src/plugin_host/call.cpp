#include "plugin_host/call.hpp"

#include "memory/hints.hpp"
#include "memory/trim.hpp"

#include <sheaf/sdk/fork.hpp>

#include <array>
#include <bit>
#include <mutex>
#include <system_error>
#include <thread>

namespace sheaf::detail {

/// Every Call of the process, in pages that double in size and never move.
class CallTable {
public:
    /// Never destroyed, since a plugin's thread may use a handle while the process exits.
    static CallTable& instance() {
        static auto* const table = new CallTable;
        return *table;
    }

    Call* find(std::uint32_t place) const noexcept {
        if (place == 0) {
            return nullptr;
        }
        Call* page = pages_[page_of(place)].load(std::memory_order_acquire);
        return page == nullptr ? nullptr : page + (place - std::bit_floor(place));
    }

    Call& take() {
        const std::lock_guard lock(fork_safe_mutex<CallTable>());
        if (!free_.empty()) {
            Call* call = free_.back();
            free_.pop_back();
            return *call;
        }
        const auto place = used_ + 1;
        if (std::has_single_bit(place)) {
            free_.reserve(std::size_t{2} * place);
            pages_[page_of(place)].store(new Call[place], std::memory_order_release);
        }
        used_ = place;
        Call& call = *find(place);
        call.place_ = place;
        return call;
    }

    void give_back(Call& call) noexcept {
        const std::lock_guard lock(fork_safe_mutex<CallTable>());
        free_.push_back(&call);
    }

private:
    static std::size_t page_of(std::uint32_t place) noexcept {
        return 31 - static_cast<std::size_t>(std::countl_zero(place));
    }

    std::array<std::atomic<Call*>, 32> pages_{};

    std::vector<Call*> free_;
    std::uint32_t used_ = 0;
};

namespace {

// As the program loads; see future/fork.hpp.
[[maybe_unused]] const auto& early_call_table = CallTable::instance();
[[maybe_unused]] const auto& early_call_mutex = fork_safe_mutex<CallTable>();

/// A hook on a worker may finish its call and go on, so the call does not keep these alive.
struct WorkerGuard {
    WorkerGuard(Loop& of, std::shared_ptr<HostHooks::Entry> entry) noexcept
        : loop(of), hook(std::move(entry)), guard(of, hook.get()) {}

    Ref<Loop> loop;
    std::shared_ptr<HostHooks::Entry> hook;
    HostHookGuard guard;
};

}  // namespace

constinit thread_local Call::Running Call::this_thread{};

Call& Call::acquire(const BoundHook& hook) {
    Call& call = CallTable::instance().take();
    const auto generation = call.state_.load(std::memory_order_relaxed) >> 32U << 32U;
    call.handle_ = generation | call.place_;
    // It counts as finished until `prepare`, so that nobody can look at half of it.
    call.state_.store(generation | finished_bit | 1U, std::memory_order_relaxed);
    call.hook = &hook;
    call.loop_ = Ref<Loop>(hook.instance->loop());
    call.instance_ = hook.instance->shared_from_this();
    return call;
}

void Call::prepare(ResultState initial) {
    outcomes.resize(requests.size());
    states_.clear();
    states_.reserve(requests.size());
    for (std::size_t index = 0; index < requests.size(); ++index) {
        states_.emplace_back(initial);
    }
    state_.store((handle_ >> 32U << 32U) | 1U, std::memory_order_release);
}

bool Call::start() {
    prepare(ResultState::open);
    if (!hook->blocking()) {
        const HostHookGuard guard(*loop_, hook->in_host.get());
        begun_.store(true, std::memory_order_relaxed);
        return run_pinned(true);
    }
    try {
        hook->workers->add(handle_, hook->in_host
                                        ? std::make_shared<WorkerGuard>(*loop_, hook->in_host)
                                        : nullptr);
        return false;
    } catch (const std::system_error& error) {
        for (std::size_t index = 0; index < requests.size(); ++index) {
            resolve(index, Outcome::failure(error_about(*requests[index], ErrorCode::overloaded,
                                                        error.what(), instance_->name())));
        }
        state_.fetch_or(finished_bit);
        return true;
    }
}

bool Call::run_to_end() {
    prepare(role == Role::after ? ResultState::set : ResultState::open);
    const HostHookGuard guard(*loop_, hook->in_host.get());
    const bool ran = instance_->run_unless_destroyed(handle_);
    auto state = state_.fetch_or(finished_bit);
    for (; (state & pin_mask) > 1; state = state_.load()) {
        std::this_thread::yield();
    }
    return ran;
}

bool Call::withdraw() {
    if (begun_.load(std::memory_order_relaxed) || !hook->workers->withdraw(handle_)) {
        return false;
    }
    state_.fetch_or(finished_bit);
    return true;
}

void Call::release() noexcept {
    // Once it is finished nobody can pin it, so a lone pin stays alone.
    if ((state_.load(std::memory_order_acquire) & pin_mask) == 1) {
        return recycle();
    }
    owner = nullptr;
    if (holds_ops) {
        retains_ops_ = true;
        for (std::size_t index = 0; index < requests.size(); ++index) {
            op(index).retain();
        }
    }
    unpin();
}

void Call::run(sheaf_call handle) {
    if (Call* call = pin(handle)) {
        call->begun_.store(true, std::memory_order_relaxed);
        call->run_pinned(false);
    }
}

// On the loop, the owner's pin serves. Elsewhere the thread has its own, which a finish gives up
// early, so that the hook may go on working while the owner ends the call.
bool Call::run_pinned(bool on_loop) {
    const auto outer = this_thread;
    this_thread = {handle_, this, &loop(), on_loop, &outer};
    hook->run(hook->data, handle_);
    const bool finished_here = std::exchange(this_thread, outer).call == nullptr;
    if (!on_loop && !finished_here) {
        unpin();
    }
    return finished_here;
}

sheaf_status Call::finish(sheaf_call handle) noexcept {
    auto& running = this_thread;
    const bool here = running.handle == handle && handle != 0;
    Call* call = here ? running.call : pin(handle);
    if (call == nullptr) {
        return SHEAF_FINISHED;
    }
    const bool first = (call->state_.fetch_or(finished_bit) & finished_bit) == 0;
    if (here && !first) {
        return SHEAF_FINISHED;
    }
    if (here) {
        running.handle = 0;
        running.call = nullptr;
        if (running.on_loop) {
            return SHEAF_OK;
        }
    }
    const auto loop = first && call->role == Role::backend ? call->loop_ : Ref<Loop>();
    call->unpin();
    if (loop) {
        loop->post([call] { call->owner->collect(*call, true); });
    }
    return first ? SHEAF_OK : SHEAF_FINISHED;
}

bool Call::inside_hook(const Loop& loop) noexcept {
    const Running* running = &this_thread;
    while (running != nullptr && running->loop != &loop) {
        running = running->outer;
    }
    return running != nullptr;
}

bool Call::is_open(sheaf_call handle) noexcept {
    const Call* call = CallTable::instance().find(static_cast<std::uint32_t>(handle));
    return call != nullptr && (call->state_.load() & ~pin_mask) == handle >> 32U << 32U;
}

void Call::publish() {
    if (role != Role::backend || publishing_.exchange(true)) {
        return;
    }
    // If it has finished by then, the owner hears of that instead.
    loop_->post([handle = handle_] {
        if (const OpenCall call(handle); call) {
            call->publishing_.exchange(false);
            call->owner->collect(*call, false);
        }
    });
}

SHEAF_NOINLINE Call* Call::pin(sheaf_call handle) noexcept {
    Call* call = CallTable::instance().find(static_cast<std::uint32_t>(handle));
    if (call == nullptr) {
        return nullptr;
    }
    auto state = call->state_.load(std::memory_order_relaxed);
    while ((state & ~pin_mask) == handle >> 32U << 32U) {
        if (call->state_.compare_exchange_weak(state, state + 1, std::memory_order_acquire)) {
            return call;
        }
    }
    return nullptr;
}

void Call::unpin() noexcept {
    if ((state_.fetch_sub(1, std::memory_order_acq_rel) & pin_mask) == 1) {
        recycle();
    }
}

bool Call::close(std::size_t index) noexcept {
    auto seen = ResultState::open;
    while (!state_of(index).compare_exchange_strong(seen, ResultState::closed,
                                                    std::memory_order_acquire)) {
        if (seen != ResultState::being_set) {
            return take(index);
        }
        seen = ResultState::open;
        std::this_thread::yield();
    }
    return false;
}

SHEAF_NOINLINE void Call::recycle() noexcept {
    for (std::size_t index = 0; retains_ops_ && index < requests.size(); ++index) {
        op(index).release();
    }
    // Few calls are open at once as a rule, and the first are reused most.
    const std::size_t keep = place_ <= 16 ? 16'384 : 1;
    clear_and_trim(requests, keep);
    clear_and_trim(outcomes, keep);
    clear_and_trim(states_, keep);
    role = Role::backend;
    owner = nullptr;
    holds_ops = true;
    retains_ops_ = false;
    flags = 0;
    session = 0;
    deadline = Time::max();
    first_open = 0;
    resolved = 0;
    begun_.store(false, std::memory_order_relaxed);
    publishing_.store(false, std::memory_order_relaxed);
    keep_alive.reset();
    instance_.reset();
    loop_ = {};
    state_.store((((handle_ >> 32U) + 1) << 32U) | finished_bit, std::memory_order_relaxed);
    CallTable::instance().give_back(*this);
}

}  // namespace sheaf::detail
