// Offers each batch to the plugins' hooks, until every operation has its answer.
#pragma once

#include "batch/batcher.hpp"
#include "dispatch/answers.hpp"
#include "dispatch/call.hpp"
#include "dispatch/routing.hpp"

#include <memory>
#include <span>
#include <vector>

namespace sheaf::detail {

class Engine;
class Recorder;

/// Only for the loop.
///
/// Each operation follows its own route, so that one that a slow plugin holds delays no other.
/// Those of a batch that stand before the same hook share a call.
class Dispatcher final : private CallOwner {
public:
    explicit Dispatcher(Engine& engine);

    [[nodiscard]] Batcher& batcher() noexcept { return batcher_; }
    /// Takes over the references.
    void admit(std::span<Op* const> ops, Time now);
    void cancel(Op& op);
    /// Times out what is overdue, sends what can leave, and delivers what is answered.
    void work(Time now);
    /// Whether no caller waits. Calls that were given up may still be open.
    [[nodiscard]] bool idle() const noexcept { return answers_.all_delivered(); }

private:
    /// Above this many operations, a pass over them fetches ahead.
    static constexpr std::size_t cached_ops = 2048;

    // dispatcher.cpp: a batch's life.
    bool begin_batch(Time now);
    void number_keyless(Batch& batch);
    void schedule(Batch& batch);
    void leave_batch(Op& op);
    void end_batches();

    // offering.cpp: from a batch to its hook calls.
    void advance(Batch& batch);
    void offer_in_calls(Batch& batch, std::span<Op* const> ops);
    void offer(Batch& batch, std::span<Op* const> ops);

    // resolving.cpp: from a result, a time-out or a cancellation to an answer.
    void collect(Call& call, bool finished) override;
    void take_result(Call& call, Op& op, bool finished);
    void note_results(Call& call, std::size_t count);
    void end_call(Call& call, bool offered);
    void resolve(Op& op, Outcome&& outcome, bool retire);
    void fail(Op& op, ErrorCode code, std::string_view cause, std::string_view plugin = {});
    void give_up(Op& op, ErrorCode code);

    Engine& engine_;
    Recorder& recorder_;
    Batcher batcher_;
    Answers answers_;
    std::uint64_t batches_begun_ = 0;
    /// Owns every Batch. One is reused once it has ended.
    std::vector<std::unique_ptr<Batch>> batches_;
    std::vector<Batch*> spare_;
    std::vector<Batch*> scheduled_;
    std::vector<Batch*> ended_;
    std::vector<Op*> offering_;
};

}  // namespace sheaf::detail
