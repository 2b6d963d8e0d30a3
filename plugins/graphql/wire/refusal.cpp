#include "wire/refusal.hpp"

#include <http/retry.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace sheaf::graphql {
namespace {

/// Whether there are errors, and `holds` for each.
template <class Test>
bool all_errors(const Response& response, const Test& holds) {
    bool any = false;
    for (const auto& entry : Json(response.body)["errors"]) {
        if (!holds(entry.value)) {
            return false;
        }
        any = true;
    }
    return any;
}

bool has_path(Json error) {
    return error["path"].type() == Json::Type::array && error["path"].text() != "[]";
}

bool brought_data(const Response& response) {
    return Json(response.body)["data"].type() == Json::Type::object;
}

std::string first_message(const Response& response) {
    return Json(response.body)["errors"].begin()->value["message"].key_text().value_or("");
}

/// The cost of a document and the state of the server's bucket, as Shopify reports them.
struct Bucket {
    explicit Bucket(const Response& response) {
        const auto report = Json(response.body).at_path("extensions.cost");
        const auto number = [&](std::string_view path) {
            const auto value = report.at_path(path);
            return value.type() == Json::Type::number && value.text().size() < 20 &&
                           value.text().find_first_of("eE") == std::string_view::npos
                       ? value.number()
                       : 0.0;
        };
        cost = number("requestedQueryCost");
        capacity = number("throttleStatus.maximumAvailable");
        available = number("throttleStatus.currentlyAvailable");
        per_second = number("throttleStatus.restoreRate");
    }

    [[nodiscard]] bool is_too_small() const noexcept { return capacity > 0 && cost > capacity; }

    double cost;
    double capacity;
    double available;
    double per_second;
};

std::vector<double> numbers_in(std::string_view text) {
    std::vector<double> numbers;
    char before = ' ';
    for (const char c : text) {
        const bool continues = before >= '0' && before <= '9';
        if (c >= '0' && c <= '9') {
            numbers.resize(numbers.size() + (continues ? 0 : 1));
            numbers.back() = numbers.back() * 10 + (c - '0');
        }
        before = c == ',' && continues ? before : c;
    }
    return numbers;
}

}  // namespace

bool shows_execution(Json body) {
    for (const auto& entry : body["errors"]) {
        if (has_path(entry.value)) {
            return true;
        }
    }
    return body.type() == Json::Type::array || body["data"].exists();
}

bool is_over_limit(const Response& response) {
    const auto names_limit = [](Json error) {
        const auto message = error["message"].key_text().value_or("");
        // A message about a variable repeats the caller's value.
        return !has_path(error) && !message.starts_with("Variable") &&
               has_phrase(message, {"alias", "tokens", "token limit", "complex", "cost", "fields",
                                    "nodes"}) &&
               has_phrase(message, {"exceed", "limit", "maximum", "too ", "more than"}) &&
               !has_phrase(message, {"rate limit", "throttle"});
    };
    return !brought_data(response) &&
           (all_errors(response, names_limit) || Bucket(response).is_too_small());
}

std::size_t smaller_size(const Response& response, std::size_t count) {
    // "Aliases limit of 15 exceeded, found 100" tells by how much to shrink.
    const Bucket bucket(response);
    const auto numbers = bucket.is_too_small() ? std::vector{bucket.capacity, bucket.cost}
                                               : numbers_in(first_message(response));
    if (!is_over_limit(response) || numbers.size() != 2) {
        return count / 2;
    }
    const auto [limit, found] = std::minmax(numbers[0], numbers[1]);
    // A server that stops counting just above its limit tells nothing.
    if (limit < 1 || !(found > limit + 1) || !std::isfinite(found)) {
        return count / 2;
    }
    const auto scaled = static_cast<std::size_t>(static_cast<double>(count) * limit / found);
    return std::clamp<std::size_t>(scaled, 1, count - 1);
}

bool is_validation_failure(const Response& response, const ErrorRules& rules) {
    return !brought_data(response) && all_errors(response, [&](Json error) {
        const auto name = rules.name_of(error);
        return !has_path(error) &&
               (name == "GRAPHQL_PARSE_FAILED" || name == "GRAPHQL_VALIDATION_FAILED" ||
                name == "validation-failed" || name == "parse-failed" ||
                name == "MAX_COST_EXCEEDED" || Bucket(response).is_too_small());
    });
}

bool has_locations(const Response& response) {
    return all_errors(response, [](Json error) {
        return !has_path(error) && error["locations"].type() == Json::Type::array;
    });
}

bool may_be_about_form(const Response& response) {
    const int status = response.status;
    return (status == 200 || status == 400 || status == 415 || status == 422 || status == 500 ||
            status == 501) &&
           !shows_execution(Json(response.body)) && !has_locations(response) &&
           !is_over_limit(response);
}

bool is_throttled(const Response& response, const ErrorRules& rules) {
    // The HTTP client has dealt with a 429.
    return !response.is_clean && response.status != 429 && !brought_data(response) &&
           all_errors(response,
                      [&](Json error) {
                          return !has_path(error) && rules.code_of(error) == ErrorCode::overloaded;
                      }) &&
           !Bucket(response).is_too_small();
}

std::optional<std::chrono::milliseconds> pause_of(const Response& response) {
    if (response.retry_after) {
        return response.retry_after;
    }
    const auto seconds =
        Json(response.body)["errors"].begin()->value.at_path("extensions.retryAfter").key_text();
    if (seconds) {
        return http::parse_retry_after(*seconds);
    }
    const Bucket bucket(response);
    if (bucket.per_second <= 0 || bucket.cost <= bucket.available) {
        return std::nullopt;
    }
    constexpr double day = 86'400;
    const auto wait = std::min((bucket.cost - bucket.available) / bucket.per_second, day);
    return std::chrono::ceil<std::chrono::milliseconds>(std::chrono::duration<double>(wait));
}

}  // namespace sheaf::graphql
