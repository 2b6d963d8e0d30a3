// Any bytes as the response to queries and mutations of one and of three fields. They need not be
// JSON, which asks more of the plugin than its host does.
#include "read/results.hpp"
#include "write/verdicts.hpp"

#include <fuzz/fuzz.hpp>

#include <algorithm>
#include <vector>

namespace {

using namespace sheaf;
using namespace sheaf::graphql;
using fuzz::require;

constexpr std::string_view options = R"({"collections": {"todos": {"selection": "id",
    "find": {"field": "todo", "arguments": {"id": "$key"}, "types": {"id": "ID!"}},
    "create": {"field": "add", "arguments": {"a": "$item"}, "types": {"a": "A"}, "result": "todo"},
    "create_many": {"field": "addAll", "arguments": {"a": "$items"}, "types": {"a": "[A]"}}
}}})";

void check_reads(const Route& route, std::size_t count, const Response& response,
                 const ErrorReader& errors) {
    const Field field(route, route.declared, Bindings());
    const auto results =
        read_results(Document(std::vector(count, &field)), response, errors).fields;
    const auto number_of = [&](ReadResult::Next next) {
        return static_cast<std::size_t>(std::ranges::count(results, next, &ReadResult::next));
    };
    require(results.size() == count, "each field has a result");
    require(number_of(ReadResult::Next::ask_again) < count, "a round makes progress");
    require(count > 1 || number_of(ReadResult::Next::bisect) == 0, "a field alone is answered");
    for (const auto& result : results) {
        const bool has_value = result.kind == ReadResult::Kind::value;
        require(has_value ? !result.value.empty() : result.error.has_value(), "a result is whole");
        require(
            result.kind != ReadResult::Kind::failed || result.error->code() != ErrorCode::not_found,
            "not_found is a field's own word");
    }
}

/// `count` creates: in a field each, or with a route for many in one.
void check_writes(const Mapping& todos, const Route& route, std::size_t count,
                  const Response& response, const ErrorReader& errors) {
    const Change change{.mapping = &todos, .item = R"({"n":1})"};
    const std::vector mutations(route.many ? 1 : count,
                                Mutation{Field(route, route.declared, Bindings()),
                                         std::vector(route.many ? count : 1, &change)});
    const Document document(std::vector(mutations.size(), &mutations.front().field));
    const auto claims =
        read_claims(mutations, document, response, errors, OnError::rollback, false);
    require(claims.writes.size() == count, "each write has a claim");
    std::vector<Case> cases;
    cases.reserve(count);
    for (const auto& claim : claims.writes) {
        cases.push_back({.claim = claim});
    }
    const auto verdicts = judge(cases, claims.has_failure).writes;
    const bool has_run = Json(response.body)["data"].type() == Json::Type::object;
    for (std::size_t at = 0; at < count; ++at) {
        const auto& verdict = verdicts[at];
        const bool is_ok = verdict.kind == Verdict::Kind::landed;
        require(is_ok ? verdict.record.has_value() : verdict.error.has_value(),
                "a verdict is whole");
        require(!is_ok || !claims.has_failure, "beside a failure, only a read proves success");
        require(verdict.kind != Verdict::Kind::resend || !has_run ||
                    claims.writes[at].kind == Claim::Kind::failed,
                "what has run is not sent again unread");
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const Settings settings(plugin::Option{Json(options)}, Json());
    static const http::Endpoint endpoint;
    const ErrorReader errors{&settings.errors, &endpoint};
    const auto& todos = settings.collections.at("todos");
    const std::string body(fuzz::text_of(data, size));
    try {
        for (const auto& response :
             {Response{body, 200}, Response{body, 400, Error(ErrorCode::bad_request, "400")},
              Response{body, 500, Error(ErrorCode::backend, "500")}}) {
            for (const std::size_t count : {1U, 3U}) {
                check_reads(*todos.find.one, count, response, errors);
                check_writes(todos, *todos.create.one, count, response, errors);
                check_writes(todos, *todos.create.many, count, response, errors);
            }
        }
    } catch (const Error& error) {
        // Only text that is no JSON has a name that is no string, or a string without an end.
        require(error.what() == std::string_view("expected a string"), "nothing else throws");
    }
    return 0;
}
