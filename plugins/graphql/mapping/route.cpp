#include "mapping/route.hpp"

#include "mapping/syntax.hpp"

#include <http/url.hpp>

#include <algorithm>
#include <span>

namespace sheaf::graphql {
namespace {

/// The placeholders that a route may use. NAME stands for any name.
std::string_view placeholders_for(Purpose purpose) noexcept {
    switch (purpose) {
        case Purpose::find:
        case Purpose::remove: return "$key $params.NAME";
        case Purpose::list:
            return "$cursor $offset $after $eq.NAME $in.NAME $lt.NAME $lte.NAME $gt.NAME "
                   "$gte.NAME $params.NAME";
        default: return "$key $item $fields $fields.NAME $params.NAME";
    }
}

void check_placeholder(Purpose purpose, const std::string& name, const plugin::Option& place) {
    const auto dot = name.find('.');
    const auto form = "$" + (dot == std::string::npos ? name : name.substr(0, dot) + ".NAME");
    const auto known = http::split(placeholders_for(purpose), ' ');
    if (name.ends_with('.') || std::ranges::find(known, form) == known.end()) {
        // The text is not quoted, since it may be a secret that happens to start with "$".
        throw place.error("unknown placeholder; those here are " +
                          std::string(placeholders_for(purpose)) +
                          ", and \\$ starts a text with a plain $");
    }
}

void collect(Json value, std::span<const std::string> path, std::vector<Json>& out) {
    if (value.type() == Json::Type::array) {
        for (const auto& element : value) {
            collect(element.value, path, out);
        }
    } else if (value.type() == Json::Type::null) {
        return;
    } else if (path.empty() || !value.exists()) {
        // What the reply lacks stays in, so that it cannot pass for "no rows".
        out.push_back(value);
    } else {
        collect(value[path.front()], path.subspan(1), out);
    }
}

}  // namespace

Route::Route(Purpose kind, const plugin::Option& options, const std::string& record)
    : purpose(kind),
      pointer(options.pointer()),
      field(read_name(options["field"])),
      result(read_path(options["result"])),
      returns_record(kind != Purpose::remove && !options["read_back"].boolean()),
      key_order(options["key_order"].boolean()) {
    read_arguments(options);
    check_placeholders(options);
    full_page = options["full_page"].integer(full_page);
    if (const auto flag = options["non_null"]; flag.exists()) {
        declared.non_null = flag.boolean();
    }
    if (const auto name = options["user_errors"]; name.exists()) {
        user_errors = read_name(name);
        name.require(!returns_record || !result.empty(),
                     "this needs `result`, the record's place in the payload");
    }

    auto selection = returns_record ? record : "";
    if (const auto own = options["selection"]; own.exists()) {
        own.require(!returns_record,
                    "this needs `read_back: true`; a write that returns the "
                    "record has the collection's selection");
        selection = read_selection(own);
    }
    fails_in_data = !user_errors.empty() || selection.find("...") != std::string::npos ||
                    (!returns_record && purpose != Purpose::remove);
    declared.selection = wrap(std::move(selection));
}

void Route::read_arguments(const plugin::Option& options) {
    const auto note = [this](const std::string& name, const plugin::Option& place) {
        check_placeholder(purpose, name, place);
        placeholders.emplace(name, place.pointer());
    };
    for (const auto& argument : options["arguments"].children()) {
        arguments.push_back({checked_name(argument.name(), argument), Pattern(argument, note)});
        const auto type = options["types"][argument.name()];
        declared.types.push_back(type.exists() ? read_type(type) : "");
    }
    for (const auto& type : options["types"].children()) {
        type.require(options["arguments"][type.name()].exists(), "`arguments` has no such name");
    }
}

void Route::check_placeholders(const plugin::Option& options) const {
    if (purpose == Purpose::list) {
        const int ways = int{uses("cursor")} + int{uses("offset")} + int{uses("after")} +
                         int{options["whole"].boolean()};
        options.require(
            ways > 0,
            "say how to reach every row: put $cursor, $offset or $after among the arguments, "
            "or set `whole: true` if the server never cuts this list short");
        options.require(ways == 1, "choose one of $cursor, $offset, $after and `whole: true`");
        options.require(!uses("cursor") || !result.empty(),
                        "$cursor needs `result`, such as nodes or edges.node");
        return;
    }
    options.require(purpose == Purpose::create || uses("key") || uses("item"),
                    "the arguments must name the record, with $key");
    if (writes() && purpose != Purpose::remove) {
        const auto carries = [](const auto& entry) { return entry.first.starts_with("fields"); };
        options.require(uses("item") || std::ranges::any_of(placeholders, carries),
                        "the arguments must carry the record, with $item, $fields or $fields.NAME");
    }
}

bool Route::is_declared() const noexcept {
    return std::ranges::none_of(declared.types, &std::string::empty);
}

std::size_t Route::connection_depth() const noexcept {
    const bool has_edges = result.size() >= 2 && result[result.size() - 2] == "edges";
    return result.size() - (has_edges ? 2 : 1);
}

std::string Route::wrap(std::string selection) const {
    const auto braced = [](const std::string& text) {
        return text.empty() ? "" : '{' + text + '}';
    };
    for (auto depth = result.size(); depth-- > 0;) {
        selection = result[depth] + braced(selection);
        if (uses("cursor") && depth == connection_depth()) {
            selection += " pageInfo{hasNextPage endCursor}";
        }
    }
    if (!user_errors.empty()) {
        selection += " " + user_errors + "{message}";
    }
    return braced(selection);
}

std::vector<Json> Route::results(Json value) const {
    std::vector<Json> found;
    collect(value, result, found);
    return found;
}

Json Route::page_info(Json value) const {
    for (std::size_t depth = 0; depth < connection_depth(); ++depth) {
        value = value[result[depth]];
    }
    return value["pageInfo"];
}

}  // namespace sheaf::graphql
