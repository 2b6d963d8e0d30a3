// An operation with all of its state: this is the type that is allocated.
#pragma once

#include "batch/queued_op.hpp"
#include "plugin_host/call.hpp"

#include <atomic>
#include <cstdint>

namespace sheaf::detail {

/// How far an operation has come along its route.
class RouteState {
    friend class Dispatcher;

    /// The Routing that `step` points into.
    std::uint32_t routing_id = 0;
    /// The position in its batch's report, and in its call.
    std::uint32_t report_index = 0;
    std::uint32_t call_index = 0;
    std::atomic<bool> cancel_requested{false};
    /// The next hook of its route, which ends with null.
    const BoundHook* const* step = nullptr;
    /// The call that holds it, or null.
    Call* call = nullptr;
};

class RoutedOp final : public QueuedOp {
public:
    using QueuedOp::QueuedOp;

    /// Every operation is one of these, whatever a lower layer knows it as.
    static RoutedOp& of(State& op) noexcept { return static_cast<RoutedOp&>(op); }

    void cancel() override;

private:
    friend class CacheStage;
    friend class Dispatcher;

    RouteState route_;
    /// From the cache, and 0 unless it expects to hear how the operation ended.
    std::uint64_t cache_token_ = 0;
};

}  // namespace sheaf::detail
