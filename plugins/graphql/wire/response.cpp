#include "wire/response.hpp"

#include <http/retry.hpp>

#include <algorithm>
#include <charconv>
#include <span>

namespace sheaf::graphql {
namespace {

/// Whether `path` ends at an element of the list that a route for many keys gives.
bool is_element(const Route& route, std::span<const Json> path) {
    const auto names = std::ranges::count(path, Json::Type::string, &Json::type);
    return route.many && !route.writes() && !path.empty() && path.back().is_integer() &&
           static_cast<std::size_t>(names) <= route.result.size();
}

/// The 7 of `got invalid value "x" at "v0_0[7].n"`.
std::optional<std::size_t> element_named_in(std::string_view message) {
    const auto place = std::min(message.find(" at \"v"), message.find(" at 'v"));
    const auto bracket = message.find('[', place);
    if (bracket == std::string_view::npos) {
        return std::nullopt;
    }
    std::size_t position = 0;
    const auto read =
        std::from_chars(message.data() + bracket + 1, message.data() + message.size(), position);
    return read.ec == std::errc{} ? std::optional(position) : std::nullopt;
}

void note_error(ParsedResponse& parsed, std::size_t position, const Error& error, bool deep) {
    auto& field = parsed.fields[position];
    if (!field.error || (field.deep && !deep)) {
        field.error = error;
        field.deep = deep;
    }
    parsed.last_failed = std::max(position, parsed.last_failed.value_or(0));
}

/// False if its path names nothing in the document.
bool place_error(ParsedResponse& parsed, const Document& document, Json entry, const Error& error) {
    std::vector<Json> path;
    for (const auto& step : entry["path"]) {
        path.push_back(step.value);
    }
    const auto children =
        path.empty() ? std::vector<std::size_t>() : document.positions_under(path.front());
    const auto depth =
        children.empty() ? 0 : document.fields()[children.front()]->route->path.size() - 1;
    if (const auto position =
            depth < path.size() ? document.position_of(path[depth]) : std::nullopt) {
        const auto rest = std::span(path).subspan(depth + 1);
        // Some servers give such an error beside the null of each key that they do not have.
        const bool is_absent = error.code() == ErrorCode::not_found && parsed.has_data() &&
                               is_element(*document.fields()[*position]->route, rest);
        if (!is_absent) {
            note_error(parsed, *position, error, !rest.empty());
        }
        return true;
    }
    for (const auto child : children) {
        note_error(parsed, child, error, false);
        parsed.fields[child].lacks_parent = true;
    }
    return !children.empty();
}

void place_children(ParsedResponse& parsed, const Document& document,
                    const std::vector<std::size_t>& children, Json parent) {
    const auto& path = document.fields()[children.front()]->route->path;
    std::size_t depth = 0;
    while (parent.type() == Json::Type::object && depth + 2 < path.size()) {
        parent = parent[path[++depth]];
    }
    for (const auto& [alias, value] : parent) {
        if (const auto position = document.position_of(alias)) {
            parsed.fields[*position].value = value;
        }
    }
    if (parent.type() != Json::Type::null || !parsed.pathless.empty()) {
        return;
    }
    const bool has_cause = std::ranges::any_of(
        children, [&](std::size_t child) { return parsed.fields[child].error.has_value(); });
    for (const auto child : children) {
        auto& field = parsed.fields[child];
        field.wiped = has_cause && !field.error;
        if (!has_cause) {
            field.error = Error(ErrorCode::not_found, "the parent " + path[depth] + " is null");
            field.lacks_parent = true;
        }
    }
}

}  // namespace

Response response_of(http::Reply reply, plugin::Host host, const http::Endpoint& endpoint) {
    Response response{.status = reply.status, .error = reply.error};
    response.retry_after = http::retry_after(reply);
    if (host.is_json(reply.body)) {
        response.body = std::move(reply.body);
        auto member = Json(response.body).begin();
        if (member->name.is_string("data") && member->value.type() == Json::Type::object) {
            ++member;
            response.is_clean = member == Json::end();
        }
    } else if (!reply.error) {
        response.error =
            Error(ErrorCode::backend, "expected a GraphQL response, but the server answered: " +
                                          endpoint.redact(reply.body));
    }
    return response;
}

Error ErrorReader::error_of(Json entry) const {
    return {rules->code_of(entry), endpoint->redact(rules->message_of(entry))};
}

Error ErrorReader::failure_of(const Response& response) const {
    const auto first = Json(response.body)["errors"].begin()->value;
    if (!first.exists()) {
        return response.error ? without_not_found(*response.error)
                              : Error(ErrorCode::backend,
                                      "expected a GraphQL response, but the server answered: " +
                                          endpoint->redact(response.body));
    }
    const auto error = error_of(first);
    if (!response.error) {
        return without_not_found(error);
    }
    // 400 and 500 say little, so the error's own code may know better.
    const auto own = response.error->code();
    const bool vague = own == ErrorCode::bad_request || own == ErrorCode::backend;
    return without_not_found(
        Error(vague && error.code() != ErrorCode::backend ? error.code() : own,
              "HTTP " + std::to_string(response.status) + ": " + error.what()));
}

ParsedResponse::ParsedResponse(const Document& document, const Response& response,
                               const ErrorReader& reader)
    : fields(document.fields().size()) {
    for (const auto& [name, value] : Json(response.body)) {
        data = name.is_string("data") ? value : data;
        errors = name.is_string("errors") ? value : errors;
    }
    for (const auto& entry : errors) {
        const auto error = reader.error_of(entry.value);
        if (place_error(*this, document, entry.value, error)) {
            continue;
        }
        pathless.push_back(error);
        const auto message = reader.rules->message_of(entry.value);
        const auto named = document.position_named_in(message);
        if (const auto element = named ? element_named_in(message) : std::nullopt) {
            fields[*named].invalid_elements.push_back(*element);
        }
        if (named && !has_data() && !fields[*named].error) {
            fields[*named].error = Error(ErrorCode::bad_request, error.what());
            fields[*named].invalid = has_invalid_variables = true;
        }
    }
    for (const auto& [alias, value] : data) {
        if (const auto position = document.position_of(alias)) {
            fields[*position].value = value;
        } else if (const auto children = document.positions_under(alias); !children.empty()) {
            place_children(*this, document, children, value);
        }
    }
}

Error without_not_found(const Error& error) {
    return error.code() == ErrorCode::not_found ? Error(ErrorCode::backend, error.what()) : error;
}

}  // namespace sheaf::graphql
