#include "routes.hpp"

#include <http/options.hpp>

#include <sheaf/sdk/setup.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::rest {
namespace {

using plugin::OptionError;

/// An option's value, and where it stands.
struct Node {
    Json json;
    std::string pointer;

    Node operator[](std::string_view name) const {
        return {json[name], http::pointer_to(pointer, name)};
    }
    [[nodiscard]] bool exists() const { return json.exists(); }
    [[nodiscard]] bool flag() const { return json.text() == "true"; }
    [[nodiscard]] std::string text(std::string_view otherwise = {}) const {
        require(!json.is_string(""), "it cannot be empty");
        return exists() ? json.string() : std::string(otherwise);
    }
    [[nodiscard]] std::optional<std::size_t> count() const {
        return exists() ? std::optional(static_cast<std::size_t>(json.integer())) : std::nullopt;
    }
    [[nodiscard]] std::string path(std::string_view otherwise) const {
        return exists() ? read_path(json, pointer, {"{collection}"}) : std::string(otherwise);
    }
    /// The enumerator at the position that this value has among `names`.
    template <class Enum>
    [[nodiscard]] Enum choice(std::initializer_list<std::string_view> names, Enum otherwise) const {
        const auto* found = std::ranges::find(names, text());
        return exists() ? static_cast<Enum>(found - names.begin()) : otherwise;
    }
    void require(bool holds, const std::string& message) const {
        if (!holds) {
            throw OptionError(pointer, message);
        }
    }
};

std::optional<ListRoute> read_list(const Node& node, const std::string& path,
                                   std::string_view method, Style style) {
    if (!node.exists()) {
        return std::nullopt;
    }
    ListRoute route;
    route.style = node["style"].choice({"repeat", "comma", "brackets", "body"}, style);
    const bool in_body = route.style == Style::body;
    const bool bodiless = method == "GET" || method == "DELETE";
    route.method = node["method"].text(in_body && bodiless ? "POST" : method);
    node["method"].require(route.method != "GET" || (method == "GET" && !in_body),
                           "GET can neither write nor carry a body");
    node["method"].require(method != "GET" || route.method == "GET" || route.method == "POST",
                           "a fetch is a GET or a POST");
    node.require(route.method != "POST" || !bodiless || node["path"].exists(),
                 "it needs a path, since a POST to the collection itself would create a record");
    route.path = node["path"].path(path);
    route.param = node["param"].text(in_body ? "" : "{field}");
    route.key_type = node["key_type"].choice({"", "string", "integer"}, KeyType::as_given);
    if (node["confirm_missing"].exists()) {
        route.confirm_missing = node["confirm_missing"].flag();
    }
    route.atomic = node["atomic"].flag();
    return route;
}

Paging read_paging(const Node& node) {
    Paging paging{.whole = node["whole"].flag(),
                  .size = node["size"].count(),
                  .size_param = node["size_param"].text(),
                  .offset_param = node["offset_param"].text(),
                  .page_param = node["page_param"].text(),
                  .first_page = node["first_page"].count().value_or(1),
                  .cursor_param = node["cursor_param"].text(),
                  .next = node["next"].text(),
                  .link_header = node["link_header"].flag(),
                  .total = node["total"].text(),
                  .total_header = node["total_header"].text()};
    const auto ways = {paging.whole, !paging.offset_param.empty(), !paging.page_param.empty(),
                       !paging.next.empty(), paging.link_header};
    node.require(std::ranges::count(ways, true) <= 1,
                 "choose one of whole, offset_param, page_param, next and link_header");
    node.require(paging.size || paging.size_param.empty(), "size_param needs size");
    node.require(paging.cursor_param.empty() || !paging.next.empty(),
                 "cursor_param needs next, the path to the cursor in a reply");
    return paging;
}

Limits read_limits(const Node& node) {
    const Limits usual;
    return {.max_keys = node["max_keys"].count(),
            .max_items = node["max_items"].count().value_or(usual.max_items),
            .max_url_length = node["max_url_length"].count().value_or(usual.max_url_length),
            .max_body_size = node["max_body_size"].count().value_or(usual.max_body_size),
            .max_rows = node["max_rows"].count().value_or(usual.max_rows)};
}

std::optional<QueryRoute> read_query_route(const Node& node, const Routes& routes) {
    if (!node.exists()) {
        return std::nullopt;
    }
    const auto& paging = routes.paging;
    node.require(paging.whole || paging.link_header ||
                     !(paging.offset_param + paging.page_param + paging.next).empty(),
                 "a query needs paging, to reach the end of a list; if the server never cuts one "
                 "short, say `paging: {whole: true}`");
    QueryRoute query;
    query.path = node["path"].path(routes.path);
    query.eq = node["eq"].text("{field}");
    query.gte = node["gte"].text();
    query.lte = node["lte"].text();
    query.in = read_list(node["in"], query.path, "GET", Style::repeat);
    for (const auto& [name, value] : node["fields"].json) {
        const auto field = node["fields"][name.string()];
        auto type = value["type"].is_string("number") ? Json::Type::number : Json::Type::string;
        type = value["type"].is_string("boolean") ? Json::Type::boolean : type;
        query.fields[name.string()] = {type, field["name"].text(name.string())};
    }
    return query;
}

std::string read_item_path(const Node& node, const std::string& path) {
    if (!node.exists()) {
        const auto mark = std::min(path.find('?'), path.size());
        const auto stem = path.substr(0, mark);
        return stem + (stem.ends_with('/') ? "{key}/" : "/{key}") + path.substr(mark);
    }
    auto item_path = read_path(node.json, node.pointer, {"{collection}", "{key}"});
    node.require(item_path.find("{key}") != std::string::npos, "it must hold {key}");
    return item_path;
}

Routes read_routes(const Node& own, const Node& defaults) {
    const auto member = [&](auto name) { return own[name].exists() ? own[name] : defaults[name]; };
    Routes routes;
    routes.path = member("path").path("/{collection}");
    routes.item_path = read_item_path(member("item_path"), routes.path);
    routes.item = member("item").text();
    routes.rows = member("rows").text();
    routes.keys_in_path = member("keys_in_path").choice({"all", "plain", "none"}, KeysInPath::all);
    routes.check_conflicts = member("check_conflicts").flag();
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
    const Node root{options, ""};
    defaults_ = read_routes(root["defaults"], root["defaults"]);
    for (const auto& [name, value] : options["collections"]) {
        const Node own{value, http::pointer_to("/collections", name.string())};
        collections_[name.string()] = read_routes(own, root["defaults"]);
    }
}

const Routes& RouteTable::of(std::string_view collection) const {
    const auto found = collections_.find(collection);
    return found != collections_.end() ? found->second : defaults_;
}

std::string read_path(Json path, const std::string& pointer,
                      std::initializer_list<std::string_view> placeholders) {
    const Node node{path, pointer};
    auto bare = node.text();
    node.require(bare.starts_with('/'), "a path starts with /, and is appended to base_url");
    std::string known;
    for (const auto placeholder : placeholders) {
        bare = fill(bare, placeholder, "");
        known.append(" ").append(placeholder);
    }
    node.require(bare.find_first_of("{}") == std::string::npos,
                 "unknown placeholder; this path takes" + (known.empty() ? " none" : known));
    node.require(std::ranges::all_of(bare, [](char c) { return c > ' ' && c < 0x7F && c != '#'; }),
                 "a path is sent as written, so percent-encode spaces, # and what is not ASCII");
    return node.text();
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
