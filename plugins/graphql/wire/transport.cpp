#include "wire/transport.hpp"

#include "wire/refusal.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::graphql {
namespace {

/// A resolver can set the status, such as 429, after earlier mutations have run.
bool has_run(const http::Reply& reply) {
    return shows_execution(Json(reply.body));
}

}  // namespace

/// A document, from when it is queued until it has its response.
struct Transport::Pending {
    std::string body;
    const void* batch = nullptr;
    bool goes_alone = false;
    Response response;
    std::coroutine_handle<> waiter;
};

class Transport::ReplyAwaiter : public std::suspend_always {
public:
    ReplyAwaiter(Transport& transport, std::string body, bool writes)
        : transport_(&transport),
          request_{.method = "POST",
                   .body = std::move(body),
                   .writes = writes,
                   .is_final = writes ? &has_run : nullptr} {}
    ReplyAwaiter(const ReplyAwaiter&) = delete;
    ReplyAwaiter& operator=(const ReplyAwaiter&) = delete;
    ~ReplyAwaiter() = default;

    void await_suspend(std::coroutine_handle<> waiter) {
        const auto& parts = transport_->parts_;
        parts.client->send(
            parts.call, std::move(request_),
            [this, waiter, self = transport_->shared_from_this()](http::Reply reply) {
                reply_ = std::move(reply);
                waiter.resume();
                self->flush();
            });
    }
    Response await_resume() {
        return response_of(std::move(reply_), transport_->parts_.host, transport_->endpoint());
    }

private:
    Transport* transport_;
    http::Request request_;
    http::Reply reply_;
};

std::size_t Transport::max_documents() const noexcept {
    return facts().takes_arrays == false
               ? 1
               : std::min(settings().limits.max_documents, facts().max_documents);
}

Task<Response> Transport::send(std::string body, const void* batch) {
    Pending pending;
    pending.body = std::move(body);
    pending.batch = batch;
    for (int times = 1;; ++times) {
        const auto answered = facts().answered;
        ready_.push_back(&pending);
        co_await Suspend(pending.waiter);
        const auto& response = pending.response;
        // At a server that is working through its requests, a rate limit only means a longer wait.
        times = facts().answered != answered ? 1 : times;
        // With `data: null`, a mutation may have run up to the field that met the limit.
        if (!is_throttled(response, settings().errors) ||
            (batch != nullptr && shows_execution(Json(response.body))) ||
            !slow_down(response, times)) {
            co_return std::move(pending.response);
        }
    }
}

bool Transport::slow_down(const Response& response, int times) {
    const auto pause = pause_of(response);
    parts_.client->report_rate_limit(endpoint(), pause);
    const int allowed = parts_.client->options().retries.max;
    // A server that names its pause has said that waiting helps.
    return pause ? allowed > 0 && *pause < call().time_left() : times <= allowed;
}

void Transport::warn_once(const std::string& text) {
    if (facts().warnings.insert(text).second) {
        parts_.host.log(LogLevel::warning, text);
    }
}

void Transport::flush() {
    if (gather_) {
        gather_();
    }
    while (!ready_.empty()) {
        deliver(take_ready());
    }
    call().publish();
}

Transport::Batch Transport::take_ready() {
    Batch batch;
    const void* writer = nullptr;
    std::size_t size = 0;
    while (!ready_.empty() && batch.size() < max_documents()) {
        auto* next = ready_.front();
        size += next->body.size() + 2;
        const bool is_other_writer =
            writer != nullptr && next->batch != nullptr && next->batch != writer;
        if (!batch.empty() && (is_other_writer || next->goes_alone || batch.front()->goes_alone ||
                               size > settings().limits.max_body_size)) {
            break;
        }
        writer = next->batch != nullptr ? next->batch : writer;
        batch.push_back(next);
        ready_.pop_front();
    }
    return batch;
}

http::Detached Transport::deliver(Batch batch) {
    const bool array = batch.size() > 1 || facts().takes_objects == false;
    std::string body = array ? "[" : "";
    for (const auto* pending : batch) {
        body.append(body.size() > 1 ? "," : "").append(pending->body);
    }
    body += array ? "]" : "";
    const bool writes = std::ranges::any_of(batch, [](auto* one) { return one->batch != nullptr; });
    ReplyAwaiter reply(*this, std::move(body), writes);
    auto whole = co_await reply;

    auto responses = array ? split(whole, batch.size()) : std::vector<Response>();
    auto& takes = array ? facts().takes_arrays : facts().takes_objects;
    if (!responses.empty() ||
        (!array && !whole.error && (whole.is_clean || shows_execution(Json(whole.body))))) {
        takes = true;
    }
    bool again = false;
    if (takes != true && may_be_about_form(whole) && !is_throttled(whole, settings().errors)) {
        auto probing = is_wrong_form(array, whole.status);
        again = co_await std::move(probing);
    }
    const bool is_too_long = whole.failed_as(ErrorCode::too_large) ||
                             (whole.status / 100 == 4 && has_phrase(whole.body, {"batch"}) &&
                              has_phrase(whole.body, {"exceed", "limit", "too many"}));
    if (!again && batch.size() > 1 && responses.empty() && is_too_long) {
        facts().max_documents = std::min(facts().max_documents, batch.size() / 2);
        again = true;
    }
    if (again) {
        ready_.insert(ready_.begin(), batch.begin(), batch.end());
        co_return;
    }
    if (!array) {
        responses.push_back(std::move(whole));
    } else if (responses.empty()) {
        // What one object says of paths or variables may be about any of the documents.
        whole.error =
            whole.failed_as(ErrorCode::outcome_unknown) ? whole.error : errors().failure_of(whole);
        whole.body = is_throttled(whole, settings().errors) ? whole.body : "";
        responses.assign(batch.size(), whole);
    }
    hand_out(batch, std::move(responses), writes);
}

// A server that answers a trivial query in the other form, and then not in this one, has run
// nothing.
Task<bool> Transport::is_wrong_form(bool array, int status) {
    const std::string query = R"({"query":"{__typename}"})";
    for (const bool as_array : {!array, array}) {
        ReplyAwaiter reply(*this, as_array ? '[' + query + ']' : query, false);
        const auto response = co_await reply;
        const Json body(response.body);
        const bool works = (as_array ? body.begin()->value : body)["data"]["__typename"].exists();
        if (as_array == array ? works || response.status != status : !works) {
            co_return false;
        }
    }
    facts().takes_arrays = !array;
    facts().takes_objects = array;
    co_return true;
}

std::vector<Response> Transport::split(const Response& whole, std::size_t count) {
    std::vector<Response> responses;
    const Json body(whole.body);
    if (body.type() == Json::Type::array && !whole.failed_as(ErrorCode::outcome_unknown)) {
        for (const auto& entry : body) {
            responses.push_back({.body = std::string(entry.value.text()),
                                 .status = 200,
                                 .retry_after = whole.retry_after});
        }
    }
    const auto failed = std::ranges::count_if(responses, &Response::has_errors);
    for (auto& response : responses) {
        response.has_failed_sibling = failed > (response.has_errors() ? 1 : 0);
    }
    return responses.size() == count ? responses : std::vector<Response>();
}

bool Transport::follows_sibling(const Response& response) const {
    const auto first = Json(response.body)["errors"].begin()->value;
    return response.has_failed_sibling && settings().errors.code_of(first) == ErrorCode::backend;
}

void Transport::hand_out(const Batch& batch, std::vector<Response> responses, bool has_writes) {
    for (std::size_t index = 0; index < batch.size(); ++index) {
        auto& pending = *batch[index];
        // The HTTP client retries no request with a write in it, but its reads are safe to repeat.
        // Nor need their errors be their own, where a request is one transaction.
        const auto& response = responses[index];
        const bool is_doubtful = response.has_errors()
                                     ? has_writes || follows_sibling(response)
                                     : has_writes && response.failed_as(ErrorCode::outcome_unknown);
        if (pending.batch == nullptr && is_doubtful) {
            pending.goes_alone = true;
            ready_.push_back(&pending);
            continue;
        }
        pending.response = std::move(responses[index]);
        if (!pending.response.error && !is_throttled(pending.response, settings().errors)) {
            ++facts().answered;
        }
        pending.waiter.resume();
    }
}

}  // namespace sheaf::graphql
