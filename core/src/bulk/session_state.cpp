#include "bulk/session_state.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

std::uint64_t new_session_number() noexcept {
    static std::atomic<std::uint64_t> last{0};
    return ++last;
}

void throw_first_error(const std::vector<Outcome>& outcomes) {
    for (const auto& outcome : outcomes) {
        if (const auto* error = outcome.error()) {
            throw Error(*error);
        }
    }
}

}  // namespace

SessionState::SessionState(Engine& engine)
    : engine_(engine), number_(new_session_number()), turnstile_(engine) {}

void SessionState::drop() noexcept {
    try {
        begin_errand<void>(*engine_, [self = shared_from_this()](Errand& errand) {
            return self->rollback(errand);
        });
    } catch (const Error& error) {
        // A store that closes destroys its plugins, and they roll back by themselves.
        if (error.code() == ErrorCode::overloaded) {
            engine_->defer([self = shared_from_this()] { self->drop(); });
        }
    }
}

void SessionState::check_open() const {
    if (in_doubt_) {
        throw Error(ErrorCode::bad_request, "the session has ended, with an unknown outcome");
    }
    if (stage_ == Stage::failed) {
        throw Error(ErrorCode::bad_request,
                    std::string("the session was rolled back by a failure: ") + failure_->what());
    }
    if (stage_ != Stage::open) {
        throw Error(ErrorCode::bad_request, stage_ == Stage::committed
                                                ? "the session is already committed"
                                                : "the session is already rolled back");
    }
}

const Instance* SessionState::plugin_in(const Routing& routing) const {
    if (!begun_) {
        return nullptr;
    }
    const auto plugin = plugin_.lock();
    if (std::ranges::find(routing.instances(), plugin) == routing.instances().end()) {
        throw Error(ErrorCode::unavailable,
                    "the session was rolled back, because its plugin was reloaded or unloaded");
    }
    return plugin.get();
}

void SessionState::bind(Instance& plugin, const std::string& group) {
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
    }
}

SessionLink SessionState::link_from_outside() const {
    SessionLink link;
    if (begun_) {
        link.plugin = plugin_.lock().get();
        link.number = number_;
    }
    return link;
}

SessionLink SessionState::link_from_inside(const Instance* plugin) {
    const auto self = shared_from_this();
    return {.plugin = plugin,
            .number = number_,
            .touched = &touched_,
            .on_timeout = [self] { self->overdue_ = true; },
            .on_late_finish =
                [self] {
                    self->overdue_ = false;
                    start_errand<void>(*self->engine_,
                                       [self](Errand& errand) { return self->undo(errand); });
                }};
}

Flow<BulkResult> SessionState::execute(Errand& errand, BulkDraft& draft,
                                       const BulkOptions& options) {
    const auto turn = co_await turnstile_.take();
    check_open();
    BulkResult result;
    std::optional<Error> refusal;
    try {
        result = co_await write(errand, draft, options);
    } catch (...) {
        refusal = current_error();
    }
    if (refusal) {
        co_await fail(errand, *refusal);
        throw Error(*refusal);
    }
    if (!result.ok) {
        co_await fail(errand, result.errors.front().error);
        co_return result;
    }
    counts_.inserted += result.operations.inserted;
    counts_.updated += result.operations.updated;
    counts_.deleted += result.operations.deleted;
    counts_.skipped += result.operations.skipped;
    agenda_.add(std::move(draft.effects), options);
    co_return result;
}

Flow<BulkResult> SessionState::write(Errand& errand, BulkDraft& draft, const BulkOptions& options) {
    if (!options.atomic) {
        throw Error(ErrorCode::bad_request,
                    "a session is atomic, so atomic: false needs skip_session");
    }
    auto plan = plan_bulk(draft, options);
    const auto* plugin = plugin_in(*plan.routing);
    if (!draft.writes.empty()) {
        auto& pinned = pin_to_plugin(plan);
        bind(pinned, options.group);
        plugin = &pinned;
        subject_ = draft.writes.front().collection;
    }
    const auto link = link_from_inside(plugin);
    std::vector<Request> no_records;
    co_return co_await run_phase_one(errand, draft, plan, options, link, std::move(no_records));
}

Flow<BulkResult> SessionState::commit(Errand& errand) {
    auto turn = co_await turnstile_.take();
    const auto routing = engine_->routing();
    std::optional<Outbox> outbox;
    if (stage_ != Stage::failed) {
        check_open();
        std::optional<Error> error;
        try {
            co_await make_permanent(errand, routing, outbox);
        } catch (...) {
            error = current_error();
        }
        if (error) {
            co_await fail(errand, *error);
        }
    }
    BulkResult result;
    if (failure_) {
        result.errors.push_back({std::nullopt, *failure_});
        co_return result;
    }
    stage_ = Stage::committed;
    result.ok = true;
    result.committed = true;
    result.operations = counts_;
    auto agenda = std::exchange(agenda_, {});
    turn.reset();
    co_await agenda.run(errand, routing, std::move(outbox), result);
    co_return result;
}

Flow<void> SessionState::make_permanent(Errand& errand, std::shared_ptr<const Routing> routing,
                                        std::optional<Outbox>& outbox) {
    errand.commit_to_it();
    if (lost_bulk_) {
        throw Error(ErrorCode::overloaded, "the store had to turn away a bulk of the session");
    }
    const auto* plugin = plugin_in(*routing);
    // The records are written only now, so that their leases are fresh when others can see them.
    if (agenda_.has_durable()) {
        Plan plan;
        plan.routing = routing;
        auto& keeper = pin_to_plugin(plan, plugin);
        outbox = Outbox::required(*engine_, routing, keeper);
        bind(keeper, outbox->group);
        plugin = &keeper;
        outbox->group = group_;
        subject_ = subject_ != nullptr ? subject_ : &outbox->collection();

        auto job = job_for(keeper, Hook::execute_bulk, routing);
        job.flags = SHEAF_CALL_ATOMIC;
        agenda_.store(*outbox, job.requests);
        touched_.add(job.requests, {});
        const auto outcomes = co_await errand.ask(std::move(job));
        throw_first_error(outcomes);
    }
    if (plugin == nullptr) {
        co_return;
    }
    auto job = job_for(*plugin, Hook::end_session, routing);
    job.requests.emplace_back(*subject_, OpType::commit);
    job.on_late_finish = [self = shared_from_this(),
                          end = std::move(job.on_late_finish)](const std::vector<Request>& late) {
        self->touched_.outdate(*self->engine_);
        end(late);
    };
    const auto outcomes = co_await errand.ask(std::move(job));
    touched_.outdate(*engine_);
    const auto* error = outcomes.front().error();
    in_doubt_ = error != nullptr && error->code() == ErrorCode::outcome_unknown;
    throw_first_error(outcomes);
    begun_ = false;
}

Job SessionState::job_for(const Instance& plugin, Hook hook,
                          std::shared_ptr<const Routing> routing) {
    auto link = link_from_inside(&plugin);
    Job job;
    job.hooks.push_back(plugin.hook(hook));
    job.routing = std::move(routing);
    job.group = group_;
    job.session = number_;
    job.on_timeout = std::move(link.on_timeout);
    job.on_late_finish = [tell = std::move(link.on_late_finish)](const auto&) { tell(); };
    return job;
}

Flow<void> SessionState::rollback(Errand& errand) {
    const auto turn = co_await turnstile_.take();
    if (stage_ == Stage::committed) {
        check_open();
    }
    if (in_doubt_) {
        throw Error(*failure_);
    }
    if (stage_ == Stage::open) {
        stage_ = Stage::rolled_back;
    }
    co_await undo(errand);
}

Flow<void> SessionState::fail(Errand& errand, Error error) {
    stage_ = Stage::failed;
    failure_ = std::move(error);
    return undo(errand);
}

Flow<void> SessionState::undo(Errand& errand) {
    agenda_ = {};
    // A plugin gets a session's calls one at a time, so an overdue one comes back here at its end.
    if (!begun_ || overdue_) {
        co_return;
    }
    begun_ = false;
    const auto routing = engine_->routing();
    const auto plugin = plugin_.lock();
    if (std::ranges::find(routing->instances(), plugin) == routing->instances().end()) {
        co_return;
    }
    auto job = job_for(*plugin, Hook::end_session, routing);
    job.requests.emplace_back(*subject_, OpType::rollback);
    const auto outcomes = co_await errand.ask(std::move(job));
    // Nothing of the session can be committed any more, which is all that the caller needs.
    if (const auto* error = outcomes.front().error()) {
        engine_->logger().write(LogLevel::warning, {}, error->what());
    }
}

}  // namespace sheaf::detail
