#include "bulk/errand.hpp"

#include <string>

namespace sheaf::detail {

Flow<void> Errand::run(Job job) const {
    Wakeup answered;
    std::exception_ptr exception;
    job.on_answer = [&answered, &exception, read = std::move(job.on_answer)](
                        const std::vector<Request>& requests, std::vector<Outcome> outcomes) {
        try {
            read(requests, std::move(outcomes));
        } catch (...) {
            exception = std::current_exception();
        }
        answered.raise();
    };
    engine().run(std::move(job), activity_);
    co_await answered.wait();
    if (exception) {
        std::rethrow_exception(exception);
    }
}

Flow<std::vector<Outcome>> Errand::ask(Job job) const {
    std::vector<Outcome> answer;
    job.on_answer = [&answer](const std::vector<Request>&, std::vector<Outcome> outcomes) {
        answer = std::move(outcomes);
    };
    co_await run(std::move(job));
    co_return answer;
}

Flow<void> Errand::pause(std::chrono::milliseconds time) const {
    Wakeup over;
    engine().after(time, [&over] { over.raise(); }, activity_);
    co_await over.wait();
}

void Errand::commit_to_it() {
    if (cancelled_ && !under_way_) {
        throw cancellation();
    }
    under_way_ = true;
}

Error Errand::cancellation() const {
    if (under_way_) {
        return {ErrorCode::outcome_unknown, "the call was cancelled when it was already under way"};
    }
    return {ErrorCode::cancelled, "the call was cancelled before anything was written"};
}

void check_duration(std::string_view option, std::chrono::milliseconds value,
                    std::chrono::milliseconds least) {
    if (value < least || value > std::chrono::days(366)) {
        throw Error(ErrorCode::bad_request, std::string(option) + " must be from " +
                                                std::to_string(least.count()) + " ms to a year");
    }
}

}  // namespace sheaf::detail
