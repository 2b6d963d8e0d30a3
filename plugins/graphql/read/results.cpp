#include "read/results.hpp"

#include "wire/refusal.hpp"

#include <algorithm>

namespace sheaf::graphql {
namespace {

using Next = ReadResult::Next;

/// A read's error need not be its own: siblings often share a transaction or a batch loader.
ReadResult failed_read(const Error& error) {
    const bool unsure = may_depend_on_siblings(error.code());
    auto next = unsure ? Next::bisect : Next::nothing;
    next = error.code() == ErrorCode::overloaded ? Next::wait : next;
    return {.kind = ReadResult::Kind::failed,
            .next = next,
            .error = without_not_found(error),
            .is_general = !unsure};
}

ReadResult own_failure(const Route& route, const FieldReply& reply, const Error& error) {
    // A parent that the options name says nothing of the record if it is missing.
    const bool is_about_record = !reply.deep && (!reply.lacks_parent || route.picks_parent);
    if (error.code() == ErrorCode::not_found && is_about_record) {
        return {.kind = ReadResult::Kind::missing, .error = error};
    }
    auto result = failed_read(error);
    if (reply.invalid || (reply.lacks_parent && error.code() == ErrorCode::not_found)) {
        result.next = Next::nothing;
        result.is_general = reply.lacks_parent;
    }
    return result;
}

ReadResult result_of(const Route& route, const FieldReply& reply, const ParsedResponse& parsed) {
    if (reply.error) {
        return own_failure(route, reply, *reply.error);
    }
    if (reply.wiped ||
        (!parsed.has_data() && (parsed.last_failed || parsed.has_invalid_variables))) {
        return {.kind = ReadResult::Kind::failed,
                .next = Next::ask_again,
                .error = Error(ErrorCode::backend, "a sibling's error wiped out the reply")};
    }
    if (!parsed.pathless.empty()) {
        // Where a server masks paths, an error is known to be a field's only if that is alone.
        const bool is_own = parsed.fields.size() == 1 && parsed.pathless.size() == 1 &&
                            route.path.size() == 1 &&
                            (reply.value.type() == Json::Type::null || !parsed.has_data());
        return is_own ? own_failure(route, reply, parsed.pathless.front())
                      : failed_read(parsed.pathless.front());
    }
    if (!reply.value.exists()) {
        return {.kind = ReadResult::Kind::failed,
                .error = Error(ErrorCode::backend, "the reply leaves out " + route.field()),
                .is_general = true};
    }
    return {.value = std::string(reply.value.text())};
}

}  // namespace

ReadResults read_results(const Document& document, const Response& response,
                         const ErrorReader& errors) {
    const ParsedResponse parsed(document, response, errors);
    const auto count = parsed.fields.size();
    ReadResults results;
    const bool is_lone_miss = count == 1 && parsed.data.exists() && !parsed.pathless.empty() &&
                              parsed.pathless.front().code() == ErrorCode::not_found;
    if (!parsed.has_data() && !parsed.last_failed && !parsed.has_invalid_variables &&
        !is_lone_miss) {
        const auto error = errors.failure_of(response);
        results.refused = is_over_limit(response) ||
                          (may_depend_on_siblings(error.code()) && response.status != 401);
        const bool is_invalid = count == 1 && is_validation_failure(response, *errors.rules) &&
                                !is_over_limit(response);
        results.fields.assign(count, {.kind = ReadResult::Kind::failed,
                                      .error = error,
                                      .is_general = !results.refused || is_invalid});
        return results;
    }
    // The only error of a reply cannot follow from another.
    const auto failures = std::ranges::count_if(
        parsed.fields, [](const FieldReply& reply) { return reply.error.has_value(); });
    const bool is_certain = count == 1 || (failures == 1 && parsed.pathless.empty());
    results.fields.reserve(count);
    for (std::size_t position = 0; position < count; ++position) {
        auto& result = results.fields.emplace_back(
            result_of(*document.fields()[position]->route, parsed.fields[position], parsed));
        result.next = result.next == Next::bisect && is_certain ? Next::nothing : result.next;
    }
    return results;
}

}  // namespace sheaf::graphql
