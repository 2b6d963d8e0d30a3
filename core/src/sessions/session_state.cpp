#include "sessions/session_state.hpp"

namespace sheaf::detail {
namespace {

std::uint64_t new_session_number() noexcept {
    static std::atomic<std::uint64_t> last{0};
    return ++last;
}

}  // namespace

SessionState::SessionState(Ref<Context> store, OpenJournal open_journal)
    : store_(std::move(store)), open_journal_(open_journal), number_(new_session_number()) {}

void SessionState::drop() noexcept {
    try {
        begin_async<void>(std::make_shared<AsyncOperation>(Pipeline::of(store_)),
                          [self = shared_from_this()](AsyncOperation& operation) {
                              return self->rollback(operation);
                          });
    } catch (const Error& error) {
        // A store that closes destroys its plugins, and they roll back by themselves.
        if (error.code() == ErrorCode::overloaded) {
            store_->defer([self = shared_from_this()] { self->drop(); });
        }
    }
}

void SessionState::check_open() const {
    if (in_doubt_) {
        throw Error(ErrorCode::bad_request, "the session has ended, with an unknown outcome");
    }
    if (status_ == Status::failed) {
        throw Error(ErrorCode::bad_request,
                    std::string("the session was rolled back by a failure: ") + failure_->what());
    }
    if (status_ != Status::open) {
        throw Error(ErrorCode::bad_request, status_ == Status::committed
                                                ? "the session is already committed"
                                                : "the session is already rolled back");
    }
}

void SessionState::check_plugin(const Routing& routing) const {
    if (begun_ && !routing.has(plugin_.lock())) {
        throw Error(ErrorCode::unavailable,
                    "the session was rolled back, because its plugin was reloaded or unloaded");
    }
}

void SessionState::bind(const AsyncOperation& operation, Instance& plugin,
                        const std::string& group) {
    if (begun_ && plugin_.lock().get() != &plugin) {
        throw Error(ErrorCode::unsupported,
                    "a session cannot span plugins: it began in " + quote(plugin_.lock()->name()) +
                        ", and this bulk is for " + quote(plugin.name()) + "; use skip_session");
    }
    if (plugin.hook(Hook::end_session) == nullptr) {
        throw Error(ErrorCode::unsupported,
                    "the plugin " + quote(plugin.name()) + " has no sessions; use skip_session");
    }
    if (!std::exchange(begun_, true)) {
        plugin_ = plugin.shared_from_this();
        group_ = group;
        origin_ = operation.origin();
        operation.pipeline().begin_session(origin_);
    }
}

void SessionState::unbind() {
    begun_ = false;
    Pipeline::of(store_).end_session(origin_);
}

void SessionState::on_late_finish() {
    overdue_ = false;
    start_async<void>(Pipeline::of(store_), [self = shared_from_this()](AsyncOperation& operation) {
        return self->undo(operation);
    });
}

PrepareJob SessionState::tie_jobs(bool inside) {
    return [this, inside, plugin = begun_ ? plugin_.lock().get() : nullptr](Job& job) {
        if (job.hooks.front()->instance != plugin) {
            return;
        }
        job.hooks.resize(1);
        job.session = number_;
        if (inside) {
            job.transaction = shared_from_this();
        } else {
            job.flags |= SHEAF_CALL_SKIP_SESSION;
        }
    };
}

Task<JobResult> SessionState::run_job(AsyncOperation& operation, const BoundHook* hook,
                                      std::shared_ptr<const Routing> routing,
                                      std::vector<Request> requests) {
    return operation.run(
        {.hooks = {hook},
         .routing = std::move(routing),
         .group = group_,
         .flags = hook->kind == Hook::execute_bulk ? std::uint32_t{SHEAF_CALL_ATOMIC} : 0U,
         .requests = std::move(requests),
         .session = number_,
         .transaction = shared_from_this()});
}

Task<JobResult> SessionState::end_transaction(AsyncOperation& operation, const Instance& plugin,
                                              std::shared_ptr<const Routing> routing, OpType how) {
    std::vector<Request> requests;
    requests.emplace_back(*subject_, how);
    return run_job(operation, plugin.hook(Hook::end_session), std::move(routing),
                   std::move(requests));
}

Task<BulkResult> SessionState::execute_outside(AsyncOperation& operation, BulkDraft& draft,
                                               const BulkOptions& options) {
    auto lock = co_await mutex_.acquire(Loop::of(store_));
    const BulkExtensions extensions{open_journal_, tie_jobs(false), [&lock] { lock.reset(); }};
    co_return co_await run_bulk(operation, draft, options, extensions);
}

Task<BulkResult> SessionState::execute(AsyncOperation& operation, BulkDraft& draft,
                                       const BulkOptions& options) {
    const auto lock = co_await mutex_.acquire(Loop::of(store_));
    check_open();
    BulkResult result;
    std::optional<Error> refusal;
    try {
        result = co_await write(operation, draft, options);
    } catch (...) {
        refusal = current_error();
    }
    if (refusal) {
        co_await fail(operation, *refusal);
        throw Error(*refusal);
    }
    if (!result.ok) {
        co_await fail(operation, result.errors.front().error);
        co_return result;
    }
    counts_.inserted += result.operations.inserted;
    counts_.updated += result.operations.updated;
    counts_.deleted += result.operations.deleted;
    counts_.skipped += result.operations.skipped;
    effects_.add(std::move(draft.effects), options);
    co_return result;
}

Task<BulkResult> SessionState::write(AsyncOperation& operation, BulkDraft& draft,
                                     const BulkOptions& options) {
    if (!options.atomic) {
        throw Error(ErrorCode::bad_request,
                    "a session is atomic, so atomic: false needs skip_session");
    }
    // Nobody sees its writes before the commit, so later calls need not wait for them.
    co_await operation.wait_at_fence();
    operation.lift_fence();
    auto plan = plan_bulk(draft, options);
    check_plugin(*plan.routing);
    if (!draft.writes.empty()) {
        bind(operation, pin_to_plugin(plan), options.group);
        subject_ = draft.writes.front().collection;
    }
    const auto prepare = tie_jobs(true);
    std::vector<Request> no_records;
    co_return co_await run_phase_one(operation, draft, plan, options, prepare,
                                     std::move(no_records));
}

Task<BulkResult> SessionState::commit(AsyncOperation& operation) {
    auto lock = co_await mutex_.acquire(Loop::of(store_));
    const auto routing = operation.pipeline().routing();
    if (status_ != Status::failed) {
        check_open();
        std::optional<Error> error;
        try {
            co_await make_permanent(operation, routing);
        } catch (...) {
            error = current_error();
        }
        if (error) {
            co_await fail(operation, *error);
        }
    }
    BulkResult result;
    if (failure_) {
        result.errors.push_back({std::nullopt, *failure_});
        co_return result;
    }
    status_ = Status::committed;
    result.ok = true;
    result.committed = true;
    result.operations = counts_;
    auto effects = std::exchange(effects_, {});
    lock.reset();
    co_await effects.run(operation, routing, result);
    co_return result;
}

Task<void> SessionState::make_permanent(AsyncOperation& operation,
                                        std::shared_ptr<const Routing> routing) {
    operation.disable_cancellation();
    if (lost_bulk_) {
        throw Error(ErrorCode::overloaded, "the store had to turn away a bulk of the session");
    }
    check_plugin(*routing);
    // The records are written only now, so that their leases are fresh when others can see them.
    if (const auto lease = effects_.lease()) {
        Plan plan;
        plan.routing = routing;
        auto& plugin = pin_to_plugin(plan, plugin_.lock().get());
        const JournalSettings settings{plugin, routing, group_, *lease};
        auto records = effects_.store(open_journal_(operation, settings));
        bind(operation, plugin, group_);
        subject_ = subject_ != nullptr ? subject_ : records.front().collection;
        const auto stored = co_await run_job(operation, plugin.hook(Hook::execute_bulk), routing,
                                             std::move(records));
        throw_first_error(stored.outcomes);
    }
    if (!begun_) {
        co_return;
    }
    const auto plugin = plugin_.lock();
    const auto result = co_await end_transaction(operation, *plugin, routing, OpType::commit);
    const auto* error = result.outcomes.front().error();
    in_doubt_ = error != nullptr && error->code() == ErrorCode::outcome_unknown;
    throw_first_error(result.outcomes);
    unbind();
}

Task<void> SessionState::rollback(AsyncOperation& operation) {
    const auto lock = co_await mutex_.acquire(Loop::of(store_));
    if (status_ == Status::committed) {
        check_open();
    }
    if (in_doubt_) {
        throw Error(*failure_);
    }
    if (status_ == Status::open) {
        status_ = Status::rolled_back;
    }
    co_await undo(operation);
}

Task<void> SessionState::fail(AsyncOperation& operation, Error error) {
    status_ = Status::failed;
    failure_ = std::move(error);
    return undo(operation);
}

Task<void> SessionState::undo(AsyncOperation& operation) {
    effects_ = {};
    // A plugin gets a session's calls one at a time, so an overdue one comes back here at its end.
    if (!begun_ || overdue_) {
        co_return;
    }
    unbind();
    const auto routing = operation.pipeline().routing();
    const auto plugin = plugin_.lock();
    if (!routing->has(plugin)) {
        co_return;
    }
    const auto result = co_await end_transaction(operation, *plugin, routing, OpType::rollback);
    // Nothing of the session can be committed any more, which is all that the caller needs.
    if (const auto* error = result.outcomes.front().error()) {
        operation.loop().logger()->write(LogLevel::warning, {}, error->what());
    }
}

}  // namespace sheaf::detail
