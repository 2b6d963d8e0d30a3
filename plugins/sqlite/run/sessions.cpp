#include "run/sessions.hpp"

namespace sheaf::sqlite {

void Sessions::serve(Job& job) {
    if (job.ends_session()) {
        end(job);
    } else if (const auto failed = failed_.find(job.session()); failed != failed_.end()) {
        job.fail(failed->second);
    } else if (any_open() && job.session() == open_) {
        run(job);
    } else if (any_open() && job.skipped_session() == open_) {
        job.fail({ErrorCode::conflict,
                  "skip_session would wait for ever: its own session holds the file's one write "
                  "lock. Run it before the session's first write, or after the session's end"});
    }
}

void Sessions::open(Job& job) {
    open_ = job.session();
    transaction_->connection().cached("SAVEPOINT session").run();
    run(job);
}

void Sessions::fail(Job& job, const Error& error) {
    if (job.session() != 0) {
        failed_.emplace(job.session(), error);
    }
    job.fail(error);
}

void Sessions::abort(const Error& error) {
    if (any_open()) {
        failed_.emplace(open_, error);
        rollback();
    }
}

void Sessions::rollback() noexcept {
    open_ = 0;
    transaction_->rollback_session();
}

void Sessions::run(Job& job) {
    using enum Job::Outcome;
    while (job.has_unit()) {
        // An atomic call needs no savepoint, because its failure is the session's.
        const auto outcome = job.run_unit(*transaction_, !job.atomic());
        if (outcome == applied || (outcome == failed_clean && !job.atomic())) {
            continue;
        }
        const Error gone(ErrorCode::cancelled, "a failed write has rolled the session back");
        abort(gone);
        if (!job.atomic()) {
            job.fail_around_last_unit(gone);
            return;
        }
    }
    job.deliver();
}

void Sessions::end(Job& job) {
    const auto op = job.call()[0];
    const auto failure = failed_.extract(job.session());
    const bool is_open = any_open() && job.session() == open_;
    if (op.type() != OpType::commit) {
        if (is_open) {
            rollback();
        }
    } else if (failure) {
        job.fail(failure.mapped());
        return;
    } else if (is_open && transaction_->violates_foreign_keys()) {
        rollback();
        job.fail(foreign_key_error());
        return;
    } else if (is_open) {
        try {
            transaction_->commit();
            open_ = 0;
        } catch (const Error& error) {
            rollback();
            job.fail(error);
            return;
        }
    }
    op.set_result(std::nullopt);
    job.finish();
}

}  // namespace sheaf::sqlite
