#include "bulk/results.hpp"

#include "formats/error_json.hpp"
#include "formats/json_syntax.hpp"
#include "io/terminal.hpp"

#include <fmt/format.h>

namespace sheaf::cli {
namespace {

template <class T, class Append>
void append_objects(std::string& out, std::string_view name, const std::vector<T>& list,
                    Append append_members) {
    out += fmt::format(R"(,"{}":[)", name);
    for (const auto& element : list) {
        out += &element == list.data() ? "{" : ",{";
        append_members(element);
        out += '}';
    }
    out += ']';
}

void append_reports(std::string& out, const std::vector<EffectReport>& reports) {
    append_objects(out, "side_effects", reports, [&out](const EffectReport& report) {
        out += fmt::format(R"("kind":"{}","name":{},"id":{},"ok":{},"skipped":{})",
                           to_string(report.kind), sheaf::quote(report.name),
                           sheaf::quote(report.id), report.ok, report.skipped);
        append_objects(out, "errors", report.errors,
                       [&out](const Error& error) { append_error_members(out, error); });
        out += R"(,"data":)";
        append_on_one_line(out, report.data.value_or("null"));
    });
}

}  // namespace

std::string to_json(const BulkResult& result, const std::optional<Error>& failure) {
    const auto& counts = result.operations;
    auto out = fmt::format(R"({{"ok":{},"committed":{},)"
                           R"("operations":{{"insert":{},"update":{},"delete":{},"skipped":{}}})",
                           result.ok, result.committed, counts.inserted, counts.updated,
                           counts.deleted, counts.skipped);

    if (failure || !result.errors.empty()) {
        out += R"(,"error":{)";
        append_error_members(out, failure ? *failure : result.errors.front().error);
        out += '}';
    }
    if (!result.errors.empty()) {
        append_objects(out, "errors", result.errors, [&out](const WriteError& entry) {
            out +=
                fmt::format(R"("index":{},)", entry.index ? std::to_string(*entry.index) : "null");
            append_error_members(out, entry.error);
        });
    }
    if (!result.keys.empty()) {
        append_objects(out, "keys", result.keys, [&out](const AssignedKey& entry) {
            const auto& text = entry.key.text();
            out += fmt::format(R"("index":{},"key":{})", entry.index,
                               entry.key.is_integer() ? text : sheaf::quote(text));
        });
    }
    if (result.side_effects) {
        append_reports(out, *result.side_effects);
    }
    return out + '}';
}

std::string to_json(const ResumeResult& result) {
    auto out = fmt::format(R"({{"ok":{},"pending":{},"parked":{})", result.ok, result.pending,
                           result.parked);
    append_reports(out, result.side_effects);
    return out + '}';
}

std::string to_json(const StoredEffect& effect) {
    auto out = fmt::format(
        R"({{"id":{},"kind":"{}","name":{},"plugin":{},"parked":{},"attempts":{},"last_error":)",
        sheaf::quote(effect.id), to_string(effect.kind), sheaf::quote(effect.name),
        sheaf::quote(effect.plugin), effect.parked, effect.attempts);
    if (effect.last_error.empty()) {
        out += "null";
    } else {
        append_message(out, effect.last_error);
    }
    out += R"(,"payload":)";
    append_on_one_line(out, effect.payload.empty() ? "null" : effect.payload);
    return out + '}';
}

std::size_t print_failures(const std::vector<EffectReport>& reports) {
    std::size_t failed = 0;
    for (const auto& report : reports) {
        failed += report.errors.empty() ? 0U : 1U;
        for (const auto& error : report.errors) {
            print_diagnostic(
                fmt::format("{} {}: {}", to_string(report.kind), report.name, describe(error)));
        }
    }
    return failed;
}

}  // namespace sheaf::cli
