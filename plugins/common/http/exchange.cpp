#include <http/exchange.hpp>

#include <http/auth.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::http {
namespace {

constexpr int max_redirects = 5;

bool is_redirect(int status) {
    return (status >= 301 && status <= 303) || status == 307 || status == 308;
}

/// A condition, or a description of the body, does not apply to the GET that fetches the result.
bool is_about_the_write(const Header& header) {
    const std::string_view name = header.name;
    return same_name(name.substr(0, 3), "if-") || same_name(name.substr(0, 8), "content-");
}

/// An HTML error page says what it has to say between its tags.
std::string text_of(const Reply& reply) {
    if (!reply.header("content-type").value_or("").starts_with("text/html")) {
        return reply.body;
    }
    std::string_view page = reply.body;
    page.remove_prefix(page.find("<body") == std::string_view::npos ? 0 : page.find("<body"));
    std::string text;
    for (auto open = page.find('<'); open != std::string_view::npos; open = page.find('<')) {
        const auto close = page.find('>', open);
        if (close == std::string_view::npos) {
            break;
        }
        text.append(page.substr(0, open)) += ' ';
        page.remove_prefix(close + 1);
    }
    return text.append(page);
}

}  // namespace

Exchange::Exchange(const Options& options, const Endpoint& endpoint, Request request)
    : options_(&options),
      endpoint_(&endpoint),
      request_(std::move(request)),
      url_(endpoint.url(request_.target)),
      label_(request_.method + " " + url_.origin + url_.path) {}

std::vector<Header> Exchange::headers() const {
    if (left_origin_) {
        return {};
    }
    auto headers = endpoint_->headers();
    if (token_) {
        set_header(headers, *token_);
    }
    for (const auto& header : request_.headers) {
        set_header(headers, header);
    }
    if (request_.writes && !request_.idempotency_key.empty()) {
        const auto& name = options_->idempotency_header;
        const auto& key = request_.idempotency_key;
        const bool plain = std::ranges::all_of(key, [](char c) { return c > ' ' && c < '\x7F'; });
        headers.push_back(
            {name.empty() ? "Idempotency-Key" : name, plain ? key : percent_encode(key)});
    }
    return headers;
}

Auth* Exchange::auth() const noexcept {
    return left_origin_ ? nullptr : endpoint_->auth().get();
}

void Exchange::set_token(std::string_view token) {
    token_ = auth()->header(token);
}

std::optional<Clock::time_point> Exchange::advance(Attempt attempt, Clock::time_point now,
                                                   double jitter) {
    const int status = attempt.reply.status;
    if (!token_renewed_ && needs_new_token(attempt)) {
        token_renewed_ = true;
        return now;
    }
    if (status / 100 == 2) {
        reply_ = std::move(attempt.reply);
        return std::nullopt;
    }
    if (is_redirect(status)) {
        attempt.detail = follow(attempt.reply);
        if (attempt.detail.empty()) {
            return now;
        }
    }
    const auto decision = classify(request_, attempt);
    in_doubt_ = in_doubt_ || decision.code == ErrorCode::outcome_unknown;
    // At an origin that is working through its requests, a rate limit only means a longer wait.
    const bool counts = !(attempt.origin_progressed && is_rate_limit(attempt.reply));
    const bool has_retries = (counts ? counted_retries_ : 0) < options_->retries.max;
    if (decision.retry && has_retries && !is_final(attempt.reply)) {
        const auto next = now + retry_delay(options_->retries, retries_, attempt.reply, jitter);
        if (next < request_.deadline) {
            ++retries_;
            counted_retries_ += counts ? 1 : 0;
            return next;
        }
    }
    fail(in_doubt_ ? ErrorCode::outcome_unknown : decision.code, std::move(attempt));
    return std::nullopt;
}

void Exchange::give_up(ErrorCode code, const std::string& reason) {
    reply_ = {.error = Error(in_doubt_ ? ErrorCode::outcome_unknown : code,
                             endpoint_->redact(label_) + ": " + reason)};
}

bool Exchange::needs_new_token(const Attempt& attempt) const {
    const int status = attempt.reply.status;
    // Some servers take an expired token for a guest's, and answer 404 or an empty list.
    const bool may_be_for_guest = attempt.token_expired && !is_rate_limit(attempt.reply) &&
                                  (status / 100 == 4 || (status / 100 == 2 && !request_.writes));
    return auth() != nullptr && (status == 401 || may_be_for_guest) && !is_final(attempt.reply);
}

bool Exchange::is_final(const Reply& reply) const {
    return request_.is_final != nullptr && request_.is_final(reply);
}

std::string Exchange::follow(const Reply& redirect) {
    auto next = Url::parse(redirect.header("location").value_or(""), &url_);
    if (!next) {
        return "a redirect without an http or https Location";
    }
    const auto refusal = "a redirect to " + next->origin + " was not followed: ";
    const bool foreign = next->origin != endpoint_->address().origin;
    const bool is_see_other = redirect.status == 303;
    if (++redirects_ > max_redirects) {
        return refusal + "there were too many";
    }
    if (url_.secure() && !next->secure()) {
        return refusal + "it drops TLS";
    }
    if (!is_see_other && foreign && request_.writes) {
        return refusal + "a write stays with its origin";
    }
    if (!is_see_other && foreign && request_.body_is_secret) {
        return refusal + "credentials stay with their origin";
    }
    if (redirect.status < 303 && request_.writes) {
        return refusal + "only 307 and 308 ask for a write again";
    }
    if (is_see_other) {
        in_doubt_ = in_doubt_ || request_.writes;
        auto headers = std::move(request_.headers);
        std::erase_if(headers, is_about_the_write);
        request_ = {.writes = false, .deadline = request_.deadline, .headers = std::move(headers)};
    }
    left_origin_ = left_origin_ || foreign;
    url_ = left_origin_ ? endpoint_->without_secrets(std::move(*next)) : std::move(*next);
    return {};
}

void Exchange::fail(ErrorCode code, Attempt attempt) {
    auto message = endpoint_->redact(label_) + ": ";
    const auto text =
        endpoint_->redact(attempt.detail.empty() ? text_of(attempt.reply) : attempt.detail);
    if (attempt.reply.status != 0) {
        message += "HTTP " + std::to_string(attempt.reply.status) + (text.empty() ? "" : ": ");
    }
    message += text;
    if (retries_ > 0) {
        message += " (tried " + std::to_string(retries_ + 1) + " times)";
    }
    reply_ = std::move(attempt.reply);
    reply_.error = Error(code, message);
}

}  // namespace sheaf::http
