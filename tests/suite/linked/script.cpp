#include "script.hpp"

#include <suite/model/settings.hpp>

#include <sheaf/json.hpp>

#include <array>
#include <ostream>

namespace sheaf::test::linked {
namespace {

std::string to_object(const std::map<std::string, std::string>& fields) {
    std::string json = "{";
    for (const auto& [name, value] : fields) {
        json += json.size() > 1 ? "," : "";
        json += quote(name);
        json += ':';
        json += value;
    }
    return json + "}";
}

void print_call(std::ostream& out, const Step& step) {
    constexpr std::array policies{"", " cache-and-fetch", " fetch-only", " cache-only",
                                  " no-cache"};
    const auto& collection = step.targets.front().collection;
    if (step.action == Action::bulk) {
        out << (step.atomic ? " atomic" : " not atomic");
        for (const auto& target : step.targets) {
            out << "\n     " << to_string(target.write) << ' ' << target.collection << ' '
                << target.item() << (target.increments ? " adding n" : "");
        }
        return;
    }
    out << ' ' << collection;
    if (!step.field.empty()) {
        out << ' ' << step.field << '=' << step.value;
    } else if (step.action != Action::query_latest) {
        for (const auto& target : step.targets) {
            out << ' ' << target.item();
        }
    }
    out << (step.batch ? "" : " unqueued") << policies.at(static_cast<std::size_t>(step.policy));
}

void print_step(std::ostream& out, const Step& step) {
    constexpr std::array actions{
        "find",       "find_all_by", "query",       "query_latest", "create",      "update",
        "upsert",     "remove",      "create_many", "update_many",  "remove_many", "bulk",
        "begin_tick", "end_tick",    "flush",       "wait",         "reload",      "toggle_plugin"};
    out << actions.at(static_cast<std::size_t>(step.action));
    if (step.is_call()) {
        print_call(out, step);
    } else if (step.action == Action::toggle_plugin) {
        out << ' ' << to_string(step.hook);
    }
    out << '\n';
    if (step.action == Action::reload) {
        model::print_settings(out, step.settings);
    }
}

}  // namespace

std::string Target::key() const {
    return (collection == sequenced ? "I" : "") + std::to_string(number.value());
}

std::string Target::changes() const {
    return to_object(fields);
}

std::string Target::item() const {
    auto all = fields;
    if (number) {
        all["id"] = quote(key());
    }
    return to_object(all);
}

std::size_t Script::operations() const {
    std::size_t count = 0;
    for (const auto& step : steps) {
        count += step.targets.size();
    }
    return count;
}

std::ostream& operator<<(std::ostream& out, const Script& script) {
    for (const auto& statement : script.schema) {
        out << statement << '\n';
    }
    if (script.front) {
        out << *script.front << '\n';
    }
    model::print_settings(out, script.settings);
    if (!script.group.empty()) {
        out << "all calls are in the group " << script.group << '\n';
    }
    for (std::size_t index = 0; index < script.steps.size(); ++index) {
        out << index << ": ";
        print_step(out, script.steps[index]);
    }
    return out;
}

}  // namespace sheaf::test::linked
