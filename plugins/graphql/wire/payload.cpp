#include "wire/payload.hpp"

#include <items/items.hpp>

#include <span>

namespace sheaf::graphql {
namespace {

/// Recursion follows valid JSON, whose depth the host has bounded.
struct Report {
    void add(Json value, std::string_view member = {}) {
        if (value.type() == Json::Type::string) {
            add_text(value.string(), member);
        }
        for (const auto& [label, inner] : value) {
            if (value.type() == Json::Type::array && !text.empty() && !text.ends_with(' ')) {
                text += "; ";
            }
            add(inner, label.exists() ? label.string() : member);
        }
    }

    std::string text;
    /// The first code, or the first name of a type.
    std::string name;

private:
    void add_text(const std::string& said, std::string_view member) {
        if (member == "errorType" || member == "__typename" || member.ends_with("code") ||
            member.ends_with("Code")) {
            name = name.empty() || member.ends_with("ode") ? said : name;
        } else if (!said.empty() && member != "clientMutationId") {
            text += text.empty() || text.ends_with(' ') ? "" : " ";
            text += said + (member.ends_with("field") ? ": " : "");
        }
    }
};

bool is_flag(std::string_view name) {
    // An alias of `error_fields` ends in the field's own name.
    const auto lower = common::lower_case(name.substr(name.rfind('_') + 1));
    return lower == "ok" || lower == "success" || lower == "succeeded" || lower == "successful" ||
           lower == "issuccess" || lower == "issuccessful";
}

bool is_filled(Json value) {
    return value.type() == Json::Type::string ? value.text() != "\"\""
                                              : value.begin() != Json::end();
}

bool has_message(Json entry) {
    for (const auto& [name, value] : entry) {
        if (name.exists() && has_phrase(name.text(), {"message", "errortype"})) {
            return true;
        }
    }
    return false;
}

class PayloadReader {
public:
    PayloadReader(const Mapping& mapping, const Route& route, const ErrorReader& errors)
        : mapping_(mapping), route_(route), errors_(errors) {}

    void read(Json value, std::span<const std::string> path) {
        if (value.type() == Json::Type::array) {
            payload.is_list = payload.is_list || path.empty();
            for (const auto& element : value) {
                read(element.value, path);
            }
        } else if (value.type() == Json::Type::object) {
            read_object(value, path);
        } else if (path.empty() && value.type() > Json::Type::null && !route_.returns_record) {
            payload.results.emplace_back(value.text());
        }
    }

    Payload payload;

private:
    void read_object(Json value, std::span<const std::string> path) {
        const bool is_record = path.empty() && route_.returns_record &&
                               value[mapping_.key_field].key_text().has_value();
        // A payload may have the record's fields beside its own.
        common::ObjectWriter record;
        common::ObjectWriter rest;
        bool has_rest = false;
        for (const auto& [member, inner] : value) {
            const auto name = member.string();
            const bool is_result =
                is_record ? mapping_.selects(name) : !path.empty() && name == path.front();
            (is_result ? record : rest).add(name, inner.text());
            has_rest = has_rest || !is_result;
        }
        const auto report = rest.text();
        const bool leads_on =
            path.empty() ? is_record || !route_.returns_record : value[path.front()].exists();
        const bool has_record =
            path.empty() ? is_record : route_.returns_record && is_filled(value[path.front()]);
        if (!payload.failure && (reports_failure(Json(report), has_record) ||
                                 (!leads_on && has_message(Json(report))))) {
            payload.failure = reported_error(Json(report), errors_);
        }
        if (!path.empty()) {
            read(value[path.front()], path.subspan(1));
        } else if (is_record && has_rest) {
            payload.results.push_back(record.text());
        } else if (leads_on && is_filled(value) && !value["errorType"].exists()) {
            payload.results.emplace_back(value.text());
        }
    }

    /// Messages beside a record or a true flag are no errors, unless their name says so.
    bool reports_failure(Json report, bool has_record) {
        bool failed = false;
        bool affirms = false;
        bool has_messages = false;
        for (const auto& [member, value] : report) {
            const auto name = member.string();
            if (value.type() == Json::Type::boolean && is_flag(name)) {
                (value.boolean() ? affirms : failed) = true;
            } else if (is_filled(value) && !has_phrase(name, {"warn", "notice"})) {
                failed = failed || name == route_.user_errors ||
                         has_phrase(name, {"error", "problem", "violation", "failure"});
                has_messages = has_messages || (value.type() == Json::Type::array &&
                                                has_message(value.begin()->value));
            }
        }
        payload.affirms = payload.affirms || affirms;
        return failed || (has_messages && !affirms && !has_record);
    }

    const Mapping& mapping_;
    const Route& route_;
    const ErrorReader& errors_;
};

}  // namespace

Payload read_payload(const Mapping& mapping, const Route& route, Json value,
                     const ErrorReader& errors) {
    PayloadReader reader(mapping, route, errors);
    reader.read(value, route.result);
    return std::move(reader.payload);
}

Error reported_error(Json report, const ErrorReader& errors) {
    Report words;
    words.add(report);
    const auto code = errors.rules->code_of_payload(words.name, words.text);
    if (words.text.empty()) {
        words.text = "the server answered " + std::string(report.text());
    } else if (!words.name.empty()) {
        words.text += " (" + words.name + ")";
    }
    return {code, errors.endpoint->redact(words.text)};
}

}  // namespace sheaf::graphql
