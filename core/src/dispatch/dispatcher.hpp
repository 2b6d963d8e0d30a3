// Offers each batch to the plugins' hooks, until every operation has its outcome.
#pragma once

#include "batch/batcher.hpp"
#include "dispatch/completion.hpp"
#include "dispatch/job.hpp"

#include <memory>
#include <span>
#include <vector>

namespace sheaf::detail {

/// A batch with the dispatcher's share of its state.
struct RoutedBatch : Batch {
    bool scheduled = false;
    std::shared_ptr<const Routing> routing;
    /// Null unless the host observes batches.
    std::unique_ptr<BatchReport> report;
};

/// Only for the loop, apart from `cancel`.
///
/// Each operation follows its own route, so that one that a slow plugin holds delays no other.
/// Those of a batch that stand before the same hook share a call.
class Dispatcher final : private CallOwner {
public:
    Dispatcher(Loop& loop, Batcher& batcher, const Router& router, JobRunner& jobs,
               Completion& completion, CacheStage& cache, Recorder& recorder) noexcept
        : loop_(loop),
          batcher_(batcher),
          routings_(router),
          jobs_(jobs),
          completion_(completion),
          cache_(cache),
          recorder_(recorder) {}

    /// Takes over the references, and adds the operations to the batcher.
    void admit(std::span<State* const> ops, Time now);
    void cancel(RoutedOp& op);
    /// A fence's operation completes once it waits for nothing, and keeps its place until this.
    void lift(RoutedOp& fence);
    /// Times out what is overdue, sends what can leave, and completes what has its outcome.
    void work(Time now);

private:
    /// Above this many operations, a pass over them fetches ahead.
    static constexpr std::size_t cached_ops = 2048;

    /// Null unless it is in one.
    static RoutedBatch* batch_of(const RoutedOp& op) noexcept {
        return static_cast<RoutedBatch*>(op.batch());
    }
    static const BoundHook* next_hook(const RoutedOp& op) noexcept { return op.route_.step_->hook; }

    // dispatcher.cpp: a batch's life.
    bool begin_batch(Time now);
    void pass_fence(RoutedBatch& batch);
    void record(const Batch& batch, Time now);
    void begin_report(RoutedBatch& batch, Time now) const;
    void schedule(RoutedBatch& batch);
    void leave_batch(RoutedOp& op);
    void end_batches();

    // numbering.cpp: keys from a sequence.
    static bool needs_numbers(const RoutedBatch& batch);
    Detached number_keyless(RoutedBatch& batch);

    // offering.cpp: from a batch to its hook calls.
    void advance(RoutedBatch& batch);
    void offer_in_calls(RoutedBatch& batch, std::span<RoutedOp* const> ops);
    void offer(RoutedBatch& batch, std::span<RoutedOp* const> ops, std::uint64_t send_id);

    // pacing.cpp: gathering behind a busy backend.
    static bool is_paced(const BoundHook* hook) noexcept;
    void gather_behind_busy_backends(RoutedBatch& batch);
    void begin_paced_call(const RoutedBatch& batch, Call& call);
    void end_paced_call(Call& call);

    // resolving.cpp: from a plugin's result, a time-out or a cancellation to an outcome.
    static BatchReport* report_of(const RoutedOp& op) noexcept;
    void collect(Call& call, bool finished) override;
    void take_result(Call& call, RoutedOp& op, bool finished);
    void count_results(Call& call, std::size_t count);
    void end_call(Call& call, bool offered);
    void end_abandoned(RoutedOp& op);
    void resolve(RoutedOp& op, Outcome&& outcome, bool release);
    void abandon(RoutedOp& op, ErrorCode code);

    Loop& loop_;
    Batcher& batcher_;
    RoutingsInUse routings_;
    JobRunner& jobs_;
    Completion& completion_;
    CacheStage& cache_;
    Recorder& recorder_;

    std::uint64_t batches_begun_ = 0;
    /// Owns every batch. One is reused once it has ended.
    std::vector<std::unique_ptr<RoutedBatch>> batches_;
    std::vector<RoutedBatch*> spare_;
    std::vector<RoutedBatch*> scheduled_;
    std::vector<RoutedBatch*> ended_;
    std::vector<RoutedOp*> offering_;
};

}  // namespace sheaf::detail
