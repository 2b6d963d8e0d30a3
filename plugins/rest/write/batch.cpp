#include "write/batch.hpp"

#include "wire/batch_format.hpp"
#include "write/evidence.hpp"

#include <utility>

namespace sheaf::rest {
namespace {

/// What a part adds to a body besides its URL and its own body.
constexpr std::size_t part_overhead = 160;

}  // namespace

/// It lives in the frame of the coroutine that waits for it.
struct Batch::Part : std::suspend_always {
    Part(Operation operation, http::Request to_send) : op(operation), request(std::move(to_send)) {}
    void await_suspend(std::coroutine_handle<> coroutine) noexcept { waiter = coroutine; }

    Operation op;
    http::Request request;
    std::optional<http::Reply> reply;
    std::coroutine_handle<> waiter;
};

Task<http::Reply> Batch::send(Operation op, http::Request request) {
    // Some servers decode the URL of a part, and some do not.
    if (!is_gathering_ || (!in_order_ && request.target.find('%') != std::string::npos)) {
        co_return co_await resource_.send(std::move(request));
    }
    resource_.add_headers(request);
    Part part(op, std::move(request));
    parts_.push_back(&part);
    co_await part;
    co_return std::move(*part.reply);
}

Task<> Batch::flush() {
    is_gathering_ = false;
    const auto send_chunk = [this](const Parts& parts) -> Task<> {
        http::Reply failed;
        try {
            co_await send_together(parts);
        } catch (const std::exception& error) {
            failed.error = Error(ErrorCode::outcome_unknown, error.what());
        }
        for (auto* part : parts) {
            if (!part->reply) {
                part->reply = failed;
            }
            part->waiter.resume();
        }
    };
    const auto chunks = split(parts_);
    if (!in_order_) {
        co_return co_await for_each_concurrently(chunks, send_chunk);
    }
    for (const auto& chunk : chunks) {
        co_await send_chunk(chunk);
    }
}

std::vector<Batch::Parts> Batch::split(const Parts& parts) const {
    const auto& limits = resource_.routes().limits;
    std::vector<Parts> chunks;
    std::size_t bytes = 0;
    for (auto* part : parts) {
        const auto size = part->request.target.size() + part->request.body.size() + part_overhead;
        if (chunks.empty() || chunks.back().size() == limits.max_items ||
            bytes + size > limits.max_body_size) {
            chunks.emplace_back();
            bytes = 0;
        }
        chunks.back().push_back(part);
        bytes += size;
    }
    return chunks;
}

Task<> Batch::send_alone(Parts parts) const {
    const auto start = [this](Part* part) -> Task<> {
        part->reply = co_await resource_.send(part->request);
    };
    if (!in_order_) {
        co_return co_await for_each_concurrently(parts, start);
    }
    for (auto* part : parts) {
        co_await start(part);
    }
}

Task<> Batch::send_together(Parts parts) const {
    if (parts.size() < 2) {
        co_return co_await send_alone(std::move(parts));
    }
    const auto& route = *resource_.routes().batch;
    std::vector<const http::Request*> requests;
    requests.reserve(parts.size());
    for (const auto* part : parts) {
        requests.push_back(&part->request);
    }
    http::Request request{.method = "POST",
                          .target = route.path,
                          .body = batch_body(route, resource_.endpoint().address().path, requests),
                          .headers = route.headers};
    const auto reply = co_await resource_.send(request);
    if (reply.status / 100 == 2) {
        co_return co_await deliver(reply, std::move(parts));
    }
    const bool may_be_missing = reply.status == 403 || reply.failed_as(ErrorCode::not_found) ||
                                reply.failed_as(ErrorCode::unsupported);
    bool is_missing = false;
    if (may_be_missing) {
        // If one part has caused that status, a batch without parts gets another.
        request.body = batch_body(route, "", {});
        const auto empty = co_await resource_.send(request);
        is_missing = empty.status == reply.status;
    }
    if (is_missing) {
        resource_.warn(
            "the server has no batch endpoint at `batch.path`, or has it switched off, "
            "so writes go one by one");
        co_return co_await send_alone(std::move(parts));
    }
    if (may_be_missing || reply.failed_as(ErrorCode::bad_request) ||
        reply.failed_as(ErrorCode::conflict) || reply.failed_as(ErrorCode::too_large)) {
        co_return co_await recover(reply, std::move(parts));
    }
    http::Reply failed;
    failed.error = reply.failed_as(ErrorCode::backend)
                       ? doubt_error(*reply.error, "the server failed in the middle of it")
                       : *reply.error;
    for (auto* part : parts) {
        part->reply = failed;
    }
}

Task<> Batch::deliver(const http::Reply& reply, Parts parts) const {
    auto replies =
        read_batch_replies(*resource_.routes().batch, resource_.json(reply), parts.size());
    Parts again;
    bool has_stopped = false;
    for (std::size_t at = 0; at < parts.size(); ++at) {
        auto& own = replies[at];
        // A server that stops at a failure has not begun the parts behind it.
        if (own ? own->status == 429 : has_stopped) {
            again.push_back(parts[at]);
        } else if (own) {
            if (own->status / 100 != 2) {
                own->error = resource_.reported_error(own->status, own->body);
            }
            resource_.check_write(*own);
            parts[at]->reply = own;
        } else {
            parts[at]->reply.emplace().error =
                Error(ErrorCode::outcome_unknown,
                      "the batch's reply says nothing of this write; check the options under "
                      "`batch`. The reply: " +
                          resource_.endpoint().redact(reply.body));
        }
        if (own && own->status == 429) {
            resource_.report_rate_limit(own->header("retry-after").value_or(""));
        }
        has_stopped = own ? own->status >= 400 : has_stopped;
    }
    auto sending = again.size() < parts.size() ? send_together(again) : send_alone(again);
    co_await std::move(sending);
}

/// A server that refuses a whole batch should have applied none of it. One that does not roll back
/// has applied those before the bad part, so a first create that left no trace shows that none was.
Task<> Batch::recover(const http::Reply& reply, Parts parts) const {
    const auto bad =
        refused_position(*resource_.routes().batch, resource_.json(reply), parts.size());
    std::size_t at = 0;
    for (bool is_clean = reply.failed_as(ErrorCode::too_large);
         !is_clean && at < parts.size() && at != bad; ++at) {
        auto* part = parts[at];
        bool in_doubt = false;
        if (part->request.method == "POST") {
            in_doubt = co_await may_have_stored(resource_, part->op);
        }
        if (in_doubt) {
            part->reply.emplace().error = doubt_error(*reply.error, "a record like it exists");
        } else {
            part->reply = co_await resource_.send(part->request);
            is_clean = !part->reply->error;
        }
    }
    const auto middle = bad.value_or((at + parts.size()) / 2);
    const auto slice = [&](std::size_t from, std::size_t to) {
        return Parts(parts.begin() + static_cast<std::ptrdiff_t>(from),
                     parts.begin() + static_cast<std::ptrdiff_t>(to));
    };
    const auto rest = middle + (bad ? 1 : 0);
    co_await send_together(slice(at, middle));
    co_await send_alone(slice(middle, rest));
    co_await send_together(slice(rest, parts.size()));
}

}  // namespace sheaf::rest
