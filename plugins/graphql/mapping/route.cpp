#include "mapping/route.hpp"

#include "mapping/syntax.hpp"

#include <http/url.hpp>

#include <algorithm>
#include <span>

namespace sheaf::graphql {
namespace {

constexpr std::string_view item_placeholders = "$key $item $fields $fields.NAME $params.NAME";

/// The placeholders that a route's arguments may use. NAME stands for any name.
std::string_view placeholders_for(Purpose purpose, bool many) noexcept {
    switch (purpose) {
        case Purpose::find: return many ? "$keys $limit $params.NAME" : "$key $params.NAME";
        case Purpose::remove: return many ? "$keys $params.NAME" : "$key $params.NAME";
        case Purpose::list:
            return "$cursor $offset $after $limit $order $eq.NAME $in.NAME $lt.NAME $lte.NAME "
                   "$gt.NAME $gte.NAME $params.NAME";
        default: return many ? "$items $params.NAME" : item_placeholders;
    }
}

void check_placeholder(std::string_view allowed, const std::string& name,
                       const plugin::Option& place) {
    const auto dot = name.find('.');
    const auto form = "$" + (dot == std::string::npos ? name : name.substr(0, dot) + ".NAME");
    const auto known = http::split(allowed, ' ');
    if (name.ends_with('.') || std::ranges::find(known, form) == known.end()) {
        // The text is not quoted, since it may be a secret that happens to start with "$".
        throw place.error("unknown placeholder; those here are " + std::string(allowed) +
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

Route::Route(Purpose kind, bool for_many, const plugin::Option& options, const std::string& record,
             const Fragments& known)
    : purpose(kind),
      many(for_many),
      pointer(options.pointer()),
      member(options["member"].exists() ? read_name(options["member"]) : ""),
      result(read_path(options["result"])),
      returns_record(kind != Purpose::remove && !options["read_back"].boolean()) {
    for (const auto& parent : options["parents"].children()) {
        read_field(parent, true);
    }
    read_field(options, false);
    max_items = options["max_items"].integer(max_items);
    if (many && writes() && purpose != Purpose::remove) {
        read_item(options);
    }
    if (purpose == Purpose::list) {
        read_list(options);
    } else {
        check_keys(options);
    }
    if (const auto flag = options["non_null"]; flag.exists()) {
        declared.non_null = flag.boolean();
    }
    read_selections(options, record, known);
}

void Route::read_field(const plugin::Option& options, bool is_parent) {
    const auto note = [&](const std::string& name, const plugin::Option& place) {
        check_placeholder(placeholders_for(purpose, many), name, place);
        placeholders.emplace(name, place.pointer());
        picks_parent = picks_parent || (is_parent && !name.starts_with("params."));
    };
    for (const auto& argument : options["arguments"].children()) {
        arguments.push_back(
            {checked_name(argument.name(), argument), Pattern(argument, note), path.size()});
        const auto type = options["types"][argument.name()];
        declared.types.push_back(type.exists() ? read_type(type) : "");
    }
    for (const auto& type : options["types"].children()) {
        type.require(options["arguments"][type.name()].exists(), "`arguments` has no such name");
    }
    path.push_back(read_name(options["field"]));
}

void Route::read_selections(const plugin::Option& options, const std::string& record,
                            const Fragments& known) {
    if (const auto name = options["user_errors"]; name.exists()) {
        user_errors = read_name(name);
        name.require(!returns_record || !result.empty(),
                     "this needs `result`, the record's place in the payload");
    }
    selection = returns_record ? record : "";
    if (const auto own = options["selection"]; own.exists()) {
        own.require(!returns_record,
                    "this needs `read_back: true`; a write that returns the "
                    "record has the collection's selection");
        selection = read_selection(own);
    }
    known.collect(selection, options, fragments);
    if (const auto failures = options["error_fields"]; failures.exists()) {
        error_fields = failures.string().empty() ? "" : read_selection(failures);
        known.collect(*error_fields, failures, fragments);
    }
    declared.selection = selection_set(member, error_fields.value_or(""));
    const bool is_bare_record = returns_record && result.empty() && member.empty() &&
                                selection.find("...") == std::string::npos;
    const bool may_fail_in_value =
        error_fields ? !error_fields->empty() || !user_errors.empty() || !member.empty()
                     : !is_bare_record && !declared.selection.empty();
    declared.has_payload = writes() && may_fail_in_value;
    const bool picks_member = !member.empty() || selection.starts_with("...");
    const bool shows_nothing = error_fields == "" && result.empty() && selection == "__typename";
    declared.shows_failure = error_fields ? !shows_nothing : !declared.has_payload && !picks_member;
}

void Route::read_item(const plugin::Option& options) {
    options.require(uses("items"), "the arguments must carry the records, with $items");
    if (!options["item"].exists()) {
        placeholders.emplace("item", pointer);
        return;
    }
    item.emplace(options["item"], [this](const std::string& name, const plugin::Option& place) {
        check_placeholder(item_placeholders, name, place);
        placeholders.emplace(name, place.pointer());
    });
}

void Route::read_list(const plugin::Option& options) {
    const int ways = int{uses("cursor")} + int{uses("offset")} + int{uses("after")} +
                     int{options["whole"].boolean()};
    options.require(
        ways > 0,
        "say how to reach every row: put $cursor, $offset or $after among the arguments, "
        "or set `whole: true` if the server never cuts this list short");
    options.require(ways == 1, "choose one of $cursor, $offset, $after and `whole: true`");
    options.require(!uses("cursor") || !result.empty(),
                    "$cursor needs `result`, such as nodes or edges.node");
    options.require(!uses("limit") || !options["whole"].boolean(),
                    "$limit cuts a list short, so it needs $cursor, $offset or $after");
    key_order = options["key_order"].boolean();
    if (options["full_page"].exists()) {
        full_page = options["full_page"].integer<std::size_t>();
    }
    options["page_size"].require(!options["page_size"].exists() || uses("limit"),
                                 "this needs $limit among the arguments");
    page_size = options["page_size"].integer(page_size);
    for (const auto& order : options["order"].children()) {
        orders[order.name()] = {std::string(order["ascending"].json().text()),
                                std::string(order["descending"].json().text()),
                                order["by_bytes"].boolean()};
    }
    options.require(uses("order") == !orders.empty(),
                    "$order and the option `order` need each other");
}

void Route::check_keys(const plugin::Option& options) const {
    if (!writes() || purpose == Purpose::remove) {
        options.require(uses(many ? "keys" : "key"),
                        many ? "the arguments must name the records, with $keys"
                             : "the arguments must name the record, with $key");
        return;
    }
    options.require(purpose == Purpose::create || uses("key") || uses("item"),
                    "the arguments must name the record, with $key");
    const auto carries = [](const auto& entry) { return entry.first.starts_with("fields"); };
    options.require(uses("item") || std::ranges::any_of(placeholders, carries),
                    "the arguments must carry the record, with $item, $fields or $fields.NAME");
}

bool Route::is_declared() const noexcept {
    return std::ranges::none_of(declared.types, &std::string::empty);
}

std::size_t Route::connection_depth() const noexcept {
    const bool has_edges = result.size() >= 2 && result[result.size() - 2] == "edges";
    return result.size() - (has_edges ? 2 : 1);
}

std::string Route::selection_set(const std::string& type, const std::string& failures) const {
    const auto braced = [](const std::string& text) {
        return text.empty() ? "" : '{' + text + '}';
    };
    auto text = selection;
    for (auto depth = result.size(); depth-- > 0;) {
        text = result[depth] + braced(text);
        if (uses("cursor") && depth == connection_depth()) {
            text += " pageInfo{hasNextPage endCursor}";
        }
    }
    if (!user_errors.empty() && !mentions(failures, user_errors)) {
        text += " " + user_errors + "{message}";
    }
    if (!type.empty()) {
        text = "...on " + type + braced(text.empty() ? "__typename" : text);
    }
    if (!failures.empty()) {
        text = (text.empty() ? "__typename" : text) + ' ' + failures;
    }
    return braced(text);
}

std::vector<Json> Route::results(Json value) const {
    std::vector<Json> found;
    collect(value, result, found);
    return found;
}

std::optional<std::size_t> Route::count_entries(Json value) const {
    for (auto name = result.begin(); name != result.end() && value.type() == Json::Type::object;
         ++name) {
        value = value[*name];
    }
    if (value.type() != Json::Type::array) {
        return std::nullopt;
    }
    std::size_t count = 0;
    for (auto entry = value.begin(); entry != Json::end(); ++entry) {
        ++count;
    }
    return count;
}

Json Route::page_info(Json value) const {
    for (std::size_t depth = 0; depth < connection_depth(); ++depth) {
        value = value[result[depth]];
    }
    return value["pageInfo"];
}

}  // namespace sheaf::graphql
