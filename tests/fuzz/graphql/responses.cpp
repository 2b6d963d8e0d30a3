// Any bytes as the response to queries and mutations of one and of three fields. They need not be
// JSON, which asks more of the plugin than its host does.
#include "wire/response.hpp"

#include <fuzz/fuzz.hpp>

#include <algorithm>
#include <deque>

namespace {

using namespace sheaf;
using namespace sheaf::graphql;
using fuzz::require;

constexpr std::string_view options = R"({"collections": {"todos": {"selection": "id",
    "find": {"field": "todo", "arguments": {"id": "$key"}, "types": {"id": "ID!"}},
    "create": {"field": "add", "arguments": {"a": "$item"}, "types": {"a": "A"}, "result": "todo"}
}}})";

void check(const Settings& settings, const Route& route, std::size_t count,
           const Response& response) {
    std::deque<Field> fields;
    Document document;
    while (fields.size() < count) {
        document.fields.push_back(&fields.emplace_back(route, route.declared, Bindings()));
    }
    Analysis analysis;
    try {
        analysis = analyze(document, response, settings, http::Endpoint());
    } catch (const Error& error) {
        // Only text that is no JSON has a string without an end.
        require(error.what() == std::string_view("expected a string"), "nothing else throws");
        return;
    }
    const auto number_of = [&](Disposition disposition) {
        return static_cast<std::size_t>(std::ranges::count(analysis.dispositions, disposition));
    };
    require(analysis.dispositions.size() == count, "each field has a disposition");
    require(number_of(Disposition::resend) < count, "a round makes progress");
    require(count > 1 || number_of(Disposition::complete) == 1, "a field alone is answered");
    require(!analysis.refused || number_of(Disposition::bisect) == count,
            "a refusal is of all fields");
    if (route.writes()) {
        require(number_of(Disposition::bisect) % count == 0, "halving keeps the order of writes");
        const bool ran = response.body["data"].type() == Json::Type::object &&
                         settings.on_error != OnError::rollback;
        require(!ran || number_of(Disposition::complete) == count,
                "what has run is not sent again");
    }
    for (std::size_t position = 0; position < count; ++position) {
        const auto& result = fields[position].result;
        if (analysis.dispositions[position] == Disposition::resend) {
            continue;
        }
        const bool has_value = result.kind == FieldResult::Kind::value;
        require(has_value ? !result.value.empty() : result.error.has_value(), "a result is whole");
        require(result.kind != FieldResult::Kind::lost || route.writes(), "only a write is lost");
        require(result.kind != FieldResult::Kind::failed ||
                    result.error->code() != ErrorCode::not_found,
                "not_found is a field's own word");
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static Settings settings(plugin::Option{Json(options)}, Json());
    const auto& todos = settings.collections.at("todos");
    const Json body(fuzz::text_of(data, size));
    const http::Reply fine{.status = 200};
    const http::Reply refusal{.status = 400, .error = Error(ErrorCode::bad_request, "400")};
    const http::Reply crash{.status = 500, .error = Error(ErrorCode::backend, "500")};

    for (const auto* reply : {&fine, &refusal, &crash, static_cast<const http::Reply*>(nullptr)}) {
        for (const std::size_t count : {1U, 3U}) {
            check(settings, *todos.find, count, {body, reply});
            for (const auto mode :
                 {OnError::unknown, OnError::stop, OnError::go_on, OnError::rollback}) {
                settings.on_error = mode;
                check(settings, *todos.create, count, {body, reply});
            }
        }
    }
    return 0;
}
