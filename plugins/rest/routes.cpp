#include "routes.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::rest {
namespace {

using plugin::Option;

std::string read_text(const Option& option, std::string_view fallback = {}) {
    option.require(!option.json().is_string(""), "it cannot be empty");
    return option.string(fallback);
}

std::optional<std::size_t> read_count(const Option& option) {
    return option.exists() ? std::optional(option.integer<std::size_t>()) : std::nullopt;
}

std::string read_route_path(const Option& option, const std::string& fallback) {
    return option.exists() ? read_path(option, {"{collection}"}) : fallback;
}

std::optional<ListRoute> read_list(const Option& option, const std::string& path,
                                   std::string_view method, Style style) {
    if (!option.exists()) {
        return std::nullopt;
    }
    ListRoute route;
    route.style = option["style"].choice({{"repeat", Style::repeat},
                                          {"comma", Style::comma},
                                          {"brackets", Style::brackets},
                                          {"body", Style::body}},
                                         style);
    const bool in_body = route.style == Style::body;
    const bool bodiless = method == "GET" || method == "DELETE";
    route.method = read_text(option["method"], in_body && bodiless ? "POST" : method);
    option["method"].require(route.method != "GET" || (method == "GET" && !in_body),
                             "GET can neither write nor carry a body");
    option["method"].require(method != "GET" || route.method == "GET" || route.method == "POST",
                             "a fetch is a GET or a POST");
    option.require(route.method != "POST" || !bodiless || option["path"].exists(),
                   "it needs a path, since a POST to the collection itself would create a record");
    route.path = read_route_path(option["path"], path);
    route.param = read_text(option["param"], in_body ? "" : "{field}");
    route.key_type = option["key_type"].choice(
        {{"string", KeyType::string}, {"integer", KeyType::integer}}, KeyType::as_given);
    if (option["confirm_missing"].exists()) {
        route.confirm_missing = option["confirm_missing"].boolean();
    }
    route.atomic = option["atomic"].boolean();
    return route;
}

Paging read_paging(const Option& option) {
    Paging paging{.whole = option["whole"].boolean(),
                  .size = read_count(option["size"]),
                  .size_param = read_text(option["size_param"]),
                  .offset_param = read_text(option["offset_param"]),
                  .page_param = read_text(option["page_param"]),
                  .first_page = option["first_page"].integer<std::size_t>(1),
                  .cursor_param = read_text(option["cursor_param"]),
                  .next = read_text(option["next"]),
                  .link_header = option["link_header"].boolean(),
                  .total = read_text(option["total"]),
                  .total_header = read_text(option["total_header"])};
    const auto ways = {paging.whole, !paging.offset_param.empty(), !paging.page_param.empty(),
                       !paging.next.empty(), paging.link_header};
    option.require(std::ranges::count(ways, true) <= 1,
                   "choose one of whole, offset_param, page_param, next and link_header");
    option.require(paging.size || paging.size_param.empty(), "size_param needs size");
    option.require(paging.cursor_param.empty() || !paging.next.empty(),
                   "cursor_param needs next, the path to the cursor in a reply");
    return paging;
}

Limits read_limits(const Option& option) {
    const Limits usual;
    return {.max_keys = read_count(option["max_keys"]),
            .max_items = option["max_items"].integer(usual.max_items),
            .max_url_length = option["max_url_length"].integer(usual.max_url_length),
            .max_body_size = option["max_body_size"].integer(usual.max_body_size),
            .max_rows = option["max_rows"].integer(usual.max_rows)};
}

std::optional<QueryRoute> read_query_route(const Option& option, const Routes& routes) {
    if (!option.exists()) {
        return std::nullopt;
    }
    const auto& paging = routes.paging;
    option.require(paging.whole || paging.link_header ||
                       !(paging.offset_param + paging.page_param + paging.next).empty(),
                   "a query needs paging, to reach the end of a list; if the server never cuts one "
                   "short, say `paging: {whole: true}`");
    QueryRoute query;
    query.path = read_route_path(option["path"], routes.path);
    query.eq = read_text(option["eq"], "{field}");
    query.gte = read_text(option["gte"]);
    query.lte = read_text(option["lte"]);
    query.in = read_list(option["in"], query.path, "GET", Style::repeat);
    for (const auto& field : option["fields"].children()) {
        const auto type = field["type"].choice({{"string", Json::Type::string},
                                                {"number", Json::Type::number},
                                                {"boolean", Json::Type::boolean}},
                                               Json::Type::string);
        query.fields[field.name()] = {type, read_text(field["name"], field.name())};
    }
    return query;
}

std::string read_item_path(const Option& option, const std::string& path) {
    if (!option.exists()) {
        const auto mark = std::min(path.find('?'), path.size());
        const auto stem = path.substr(0, mark);
        return stem + (stem.ends_with('/') ? "{key}/" : "/{key}") + path.substr(mark);
    }
    auto item_path = read_path(option, {"{collection}", "{key}"});
    option.require(item_path.find("{key}") != std::string::npos, "it must hold {key}");
    return item_path;
}

Routes read_routes(const Option& own, const Option& defaults) {
    const auto member = [&](auto name) { return own[name].exists() ? own[name] : defaults[name]; };
    Routes routes;
    routes.path = read_route_path(member("path"), "/{collection}");
    routes.item_path = read_item_path(member("item_path"), routes.path);
    routes.item = read_text(member("item"));
    routes.rows = read_text(member("rows"));
    routes.keys_in_path = member("keys_in_path")
                              .choice({{"all", KeysInPath::all},
                                       {"plain", KeysInPath::plain},
                                       {"none", KeysInPath::none}},
                                      KeysInPath::all);
    routes.check_conflicts = member("check_conflicts").boolean();
    routes.limits = read_limits(member("limits"));
    routes.paging = read_paging(member("paging"));
    routes.fetch = read_list(member("fetch"), routes.path, "GET", Style::repeat);
    routes.create = read_list(member("create"), routes.path, "POST", Style::body);
    routes.update = read_list(member("update"), routes.path, "PATCH", Style::body);
    routes.upsert = read_list(member("upsert"), routes.path, "PUT", Style::body);
    routes.remove = read_list(member("remove"), routes.path, "DELETE", Style::repeat);
    routes.query = read_query_route(member("query"), routes);
    member("keys_in_path")
        .require(routes.keys_in_path == KeysInPath::all || routes.fetch,
                 "keys that stay out of the path need a fetch route");
    return routes;
}

}  // namespace

RouteTable::RouteTable(Json options) {
    const Option root(options);
    defaults_ = read_routes(root["defaults"], root["defaults"]);
    for (const auto& own : root["collections"].children()) {
        collections_[own.name()] = read_routes(own, root["defaults"]);
    }
}

const Routes& RouteTable::of(std::string_view collection) const {
    const auto found = collections_.find(collection);
    return found != collections_.end() ? found->second : defaults_;
}

std::string read_path(const Option& path, std::initializer_list<std::string_view> placeholders) {
    auto bare = read_text(path);
    path.require(bare.starts_with('/'), "a path starts with /, and is appended to base_url");
    std::string known;
    for (const auto placeholder : placeholders) {
        bare = fill(bare, placeholder, "");
        known.append(" ").append(placeholder);
    }
    path.require(bare.find_first_of("{}") == std::string::npos,
                 "unknown placeholder; this path takes" + (known.empty() ? " none" : known));
    path.require(std::ranges::all_of(bare, [](char c) { return c > ' ' && c < 0x7F && c != '#'; }),
                 "a path is sent as written, so percent-encode spaces, # and what is not ASCII");
    return path.string();
}

std::string fill(std::string_view pattern, std::string_view placeholder, std::string_view value) {
    std::string out;
    for (auto at = pattern.find(placeholder); at != std::string_view::npos;
         at = pattern.find(placeholder)) {
        out.append(pattern.substr(0, at)).append(value);
        pattern.remove_prefix(at + placeholder.size());
    }
    return out.append(pattern);
}

}  // namespace sheaf::rest
