// The threads on which blocking hooks run.
#pragma once

#include <sheaf/abi/base.h>

#include <cstddef>
#include <functional>
#include <memory>

namespace sheaf::detail {

/// Threads start when they are first needed. Safe from any thread.
class Workers {
public:
    explicit Workers(std::size_t count);

    /// Runs the call's hook, in turn, and keeps `guard` until it has returned.
    void add(sheaf_call call, std::shared_ptr<void> guard);
    /// Takes back a call that no thread has begun, and tells whether it was in time.
    bool withdraw(sheaf_call call);
    /// Ends the threads, then runs `last`. If a hook is stuck in a call that it has not finished,
    /// this returns false after a second, and `last` is left to that hook's thread.
    bool stop(std::function<void()> last);

private:
    struct Pool;

    /// Shared with the threads, which may outlive this object.
    std::shared_ptr<Pool> pool_;
};

}  // namespace sheaf::detail
