// An operation with all of its state: this is the type that is allocated.
#pragma once

#include "batch/queued_op.hpp"
#include "dispatch/routing.hpp"
#include "plugin_host/call.hpp"

#include <atomic>
#include <cstdint>

namespace sheaf::detail {

/// How far an operation has come along its route.
class RouteState {
    friend class Dispatcher;

    /// The position in its batch's report, and in its call.
    std::uint32_t report_index_ = 0;
    std::uint32_t call_index_ = 0;
    std::atomic<bool> cancel_requested_{false};
    /// The next hook of its route.
    HookStep* step_ = nullptr;
    /// The call that holds it, or null.
    Call* call_ = nullptr;
};

class RoutedOp final : public QueuedOp {
public:
    using QueuedOp::QueuedOp;

    /// Every operation is one of these, whatever a lower layer knows it as.
    static RoutedOp& of(State& op) noexcept { return static_cast<RoutedOp&>(op); }

    void cancel() override;

private:
    friend class Dispatcher;

    RouteState route_;
};

}  // namespace sheaf::detail
