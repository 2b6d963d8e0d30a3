#include "formats/plan.hpp"

#include "formats/json_syntax.hpp"
#include "formats/members.hpp"
#include "text/spelling.hpp"
#include "text/text_input.hpp"

#include <array>

namespace sheaf::cli {
namespace {

using Type = Json::Type;

Plan::Write read_write(Json entry) {
    static constexpr auto names =
        std::to_array<std::string_view>({"op", "collection", "key", "item", "set", "unset", "inc"});
    constexpr auto ops = std::to_array<std::string_view>({"insert", "update", "patch", "delete"});
    constexpr auto for_any_write = std::span(names).first(3);

    const Members members(entry, names);
    const auto op = members.required("op", Type::string).string();
    Plan::Write write;
    write.type = static_cast<Plan::Write::Type>(index_of_name("op", op, ops));
    write.collection = members.required("collection", Type::string);
    if (write.type != Plan::Write::Type::insert || members["key"].exists()) {
        write.key = members.key("key");
    }

    if (write.type == Plan::Write::Type::insert) {
        members.allow_only(op, {"item"}, for_any_write);
        write.item = members.required("item", Type::object);
    } else if (write.type == Plan::Write::Type::remove) {
        members.allow_only(op, {}, for_any_write);
    } else {
        members.allow_only(op, {"set", "unset", "inc"}, for_any_write);
        write.set = members.optional("set", Type::object);
        write.unset = members.optional("unset", Type::array);
        write.inc = members.optional("inc", Type::object);
    }
    for (const auto& path : write.unset) {
        if (path.value.type() != Type::string) {
            reject("\"unset\" must be an array of paths, which are strings");
        }
    }
    for (const auto& [path, amount] : write.inc) {
        if (amount.type() != Type::number) {
            reject("\"inc\" of " + excerpt(path.string()) + " must be a number");
        }
    }
    return write;
}

Plan::Effect read_effect(Json entry) {
    static constexpr auto names =
        std::to_array<std::string_view>({"kind", "name", "payload", "throw_on_error", "timeout"});
    constexpr auto kinds = std::to_array<std::string_view>({"hook", "action"});

    const Members members(entry, names);
    const auto kind = members.optional("kind", Type::string);
    return {
        .is_action = kind.exists() && index_of_name("kind", kind.string(), kinds) == 1,
        .name = members.required("name", Type::string).string(),
        .payload = members["payload"].exists() ? members["payload"] : Json("null"),
        .throw_on_error = members.flag("throw_on_error", false),
        .timeout = members.duration("timeout"),
    };
}

template <class Entry>
std::vector<Entry> read_entries(std::string_view text, const Members& members,
                                const std::string& list, Entry (*read)(Json)) {
    std::vector<Entry> entries;
    for (const auto& element : members.optional(list, Type::array)) {
        try {
            entries.push_back(read(element.value));
        } catch (const Error& error) {
            const std::string_view before(text.data(), element.value.text().data());
            reject(list + "[" + std::to_string(entries.size()) + "], on line " +
                   std::to_string(1 + count_line_breaks(before)) + ": " + error.what());
        }
    }
    return entries;
}

}  // namespace

Plan parse_plan(std::string_view text) {
    static constexpr auto names = std::to_array<std::string_view>(
        {"writes", "effects", "concurrency", "atomic", "durable", "group", "timeout"});

    if (const auto problem = json_problem(text); !problem.empty()) {
        reject(problem);
    }
    const Members members(Json(text), names);
    const auto group = members.optional("group", Type::string);
    Plan plan{
        .writes = read_entries(text, members, "writes", read_write),
        .effects = read_entries(text, members, "effects", read_effect),
        .concurrency = members.count("concurrency"),
        .atomic = members.flag("atomic", true),
        .durable = members.flag("durable", false),
        .group = group.exists() ? group.string() : "",
        .timeout = members.duration("timeout"),
    };
    if (plan.concurrency == 0U) {
        reject("\"concurrency\" must be at least 1");
    }
    return plan;
}

}  // namespace sheaf::cli
