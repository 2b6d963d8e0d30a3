#include "options/routes.hpp"

#include <http/options.hpp>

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

/// `false` switches off what `defaults` or a dialect has named.
bool is_on(const Option& option) {
    return option.exists() && option.json().text() != "false";
}

std::vector<std::string> read_texts(const Option& option) {
    std::vector<std::string> texts;
    for (const auto& element : option.children()) {
        texts.push_back(read_text(element));
    }
    return texts;
}

/// A template, which must hold each of these placeholders if it is given.
std::string read_template(const Option& option, std::initializer_list<std::string> placeholders,
                          std::string_view fallback = {}) {
    auto text = read_text(option, fallback);
    for (const auto& placeholder : placeholders) {
        option.require(text.empty() || text.find(placeholder) != std::string::npos,
                       "it must hold " + placeholder);
    }
    return text;
}

KeyType read_key_type(const Option& option, KeyType fallback) {
    return option.choice(
        {{"string", KeyType::string}, {"integer", KeyType::integer}, {"uuid", KeyType::uuid}},
        fallback);
}

std::string read_route_path(const Option& option, const std::string& fallback) {
    return option.exists() ? read_path(option, {"{collection}"}) : fallback;
}

std::optional<ListRoute> read_list(const Option& option, const Routes& routes,
                                   const std::string& path, std::string_view method, Style style) {
    if (!is_on(option)) {
        return std::nullopt;
    }
    ListRoute route;
    route.style = option["style"].choice({{"repeat", Style::repeat},
                                          {"comma", Style::comma},
                                          {"brackets", Style::brackets},
                                          {"body", Style::body},
                                          {"filter", Style::filter}},
                                         style);
    option.require(route.style != Style::filter || (routes.filter && !routes.filter->in.empty()),
                   "the style filter needs the option `filter`, with its template `in`");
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
    route.key_type = read_key_type(option["key_type"], routes.key_type);
    if (option["confirm_missing"].exists()) {
        route.confirm_missing = option["confirm_missing"].boolean();
    }
    route.atomic = option["atomic"].boolean();
    return route;
}

std::optional<FilterSyntax> read_filter(const Option& option) {
    if (!is_on(option)) {
        return std::nullopt;
    }
    option.require(option["param"].exists() && option["quote"].exists(),
                   "it needs param, and the quote that goes around text");
    const auto quote = read_text(option["quote"]);
    FilterSyntax syntax{.param = read_text(option["param"]),
                        .wrap = read_template(option["wrap"], {"{filter}"}, "{filter}"),
                        .eq = read_template(option["eq"], {"{field}", "{value}"}),
                        .gte = read_template(option["gte"], {"{field}", "{value}"}),
                        .lte = read_template(option["lte"], {"{field}", "{value}"}),
                        .in = read_template(option["in"], {"{values}"}),
                        .each = read_template(option["each"], {"{value}"}, "{value}"),
                        .separator = read_text(option["separator"], ","),
                        .conjunction = read_text(option["and"]),
                        .quote = quote,
                        .escape = read_text(option["escape"], quote),
                        .forbidden = option["forbidden"].string()};
    option.require(syntax.quote.size() == 1 && syntax.escape.size() == 1,
                   "quote and escape are one character each");
    return syntax;
}

Envelope read_envelope(const Option& option) {
    Envelope envelope{.body = read_text(option["body"]),
                      .fields = read_text(option["fields"]),
                      .type = read_text(option["type"]),
                      .keep = read_texts(option["keep"]),
                      .omit = read_texts(option["omit"])};
    option.require(!envelope.fields.empty() || (envelope.type.empty() && envelope.keep.empty()),
                   "type and keep stand beside the member that `fields` names, so they need it");
    return envelope;
}

std::optional<BatchRoute> read_batch(const Option& option) {
    if (!is_on(option)) {
        return std::nullopt;
    }
    option.require(option["path"].exists(), "it needs a path");
    return BatchRoute{.path = read_path(option["path"], {}),
                      .headers = http::read_headers(option["headers"]),
                      .requests = read_text(option["requests"]),
                      .responses = read_text(option["responses"]),
                      .id = read_text(option["id"]),
                      .refused = read_text(option["refused"]),
                      .relative = option["relative"].boolean()};
}

std::string read_parameter(const Option& option) {
    const auto text = read_template(option, {"="});
    const auto equals = text.find('=');
    return text.empty() ? text
                        : http::percent_encode(text.substr(0, equals)) + "=" +
                              http::percent_encode(text.substr(equals + 1));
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
                  .total_header = read_text(option["total_header"]),
                  .total_param = read_parameter(option["total_param"])};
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

std::optional<OrderSyntax> read_order(const Option& option) {
    if (!is_on(option)) {
        return std::nullopt;
    }
    option.require(option["ascending"].exists() && option["descending"].exists(),
                   "it needs ascending and descending, such as sort={field} and sort=-{field}");
    return OrderSyntax{
        .ascending = read_template(option["ascending"], {"{field}", "="}),
        .descending = read_template(option["descending"], {"{field}", "="}),
        .text = option["text"].choice(
            {{"none", TextOrder::none}, {"keys", TextOrder::keys}, {"all", TextOrder::all}},
            TextOrder::none),
        .verify = option["verify"].boolean(true)};
}

QueryRoute read_query_route(const Option& option, const Routes& routes) {
    const auto& paging = routes.paging;
    QueryRoute query;
    query.enabled = is_on(option);
    option.require(!query.enabled || paging.whole || paging.is_counted() || paging.is_linked(),
                   "a query needs paging, to reach the end of a list; if the server never cuts one "
                   "short, say `paging: {whole: true}`");
    query.path = read_route_path(option["path"], routes.path);
    query.any_field = option["any_field"].boolean(!query.enabled);
    query.eq = read_text(option["eq"], routes.filter ? "" : "{field}");
    query.gte = read_text(option["gte"]);
    query.lte = read_text(option["lte"]);
    query.in = read_list(option["in"], routes, query.path, "GET", Style::repeat);
    query.order = read_order(option["order"]);
    for (const auto& field : option["fields"].children()) {
        const auto type = field["type"].choice({{"string", Json::Type::string},
                                                {"number", Json::Type::number},
                                                {"boolean", Json::Type::boolean}},
                                               Json::Type::string);
        query.fields[field.name()] = {type, read_text(field["name"], field.name())};
    }
    return query;
}

std::string read_item_path(const Option& option, const Routes& routes) {
    const auto mark = std::min(routes.path.find('?'), routes.path.size());
    const auto stem = routes.path.substr(0, mark);
    const auto query = routes.path.substr(mark);
    if (!option.exists()) {
        return stem + (stem.ends_with('/') ? "{key}/" : "/{key}") + query;
    }
    const auto item_path = read_path(option, {"{collection}", "{key}", "{literal}", "{path}"});
    const auto has = [&](auto part) { return item_path.find(part) != std::string::npos; };
    option.require(has("{key}") || has("{literal}"), "it must hold {key} or {literal}");
    option.require(!has("{literal}") || routes.filter, "{literal} needs the option `filter`");
    return fill(item_path, "{path}", stem) + (has("{path}") && !has("?") ? query : "");
}

Routes read_routes(const Option& own, const Option& defaults) {
    const auto member = [&](auto name) { return own[name].exists() ? own[name] : defaults[name]; };
    Routes routes;
    routes.path = read_route_path(member("path"), "/{collection}");
    routes.filter = read_filter(member("filter"));
    routes.item_path = read_item_path(member("item_path"), routes);
    routes.item = read_text(member("item"));
    routes.rows = read_text(member("rows"));
    routes.keys_in_path = member("keys_in_path")
                              .choice({{"all", KeysInPath::all},
                                       {"plain", KeysInPath::plain},
                                       {"none", KeysInPath::none}},
                                      KeysInPath::all);
    routes.key_type = read_key_type(member("key_type"), KeyType::as_given);
    routes.check_conflicts = member("check_conflicts").boolean();
    for (const auto& status : member("missing").children()) {
        routes.missing.push_back(status.integer<int>());
    }
    routes.put = member("put").choice({{"creates", Put::creates},
                                       {"replaces", Put::replaces},
                                       {"merges", Put::merges},
                                       {"none", Put::none}},
                                      Put::unknown);
    routes.server_fields = read_texts(member("server_fields"));
    for (const auto& method : member("method_headers").children()) {
        routes.method_headers[method.name()] = http::read_headers(method);
    }
    routes.envelope = read_envelope(member("envelope"));
    routes.limits = read_limits(member("limits"));
    routes.paging = read_paging(member("paging"));
    routes.fetch = read_list(member("fetch"), routes, routes.path, "GET", Style::repeat);
    routes.create = read_list(member("create"), routes, routes.path, "POST", Style::body);
    routes.update = read_list(member("update"), routes, routes.path, "PATCH", Style::body);
    routes.upsert = read_list(member("upsert"), routes, routes.path, "PUT", Style::body);
    routes.remove = read_list(member("remove"), routes, routes.path, "DELETE", Style::repeat);
    routes.batch = read_batch(member("batch"));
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

std::vector<std::string> RouteTable::names() const {
    std::vector<std::string> names;
    names.reserve(collections_.size());
    for (const auto& entry : collections_) {
        names.push_back(entry.first);
    }
    return names;
}

std::string read_path(const Option& path, std::initializer_list<std::string_view> placeholders) {
    auto bare = read_text(path);
    path.require(bare.starts_with('/') || bare.starts_with("{path}"),
                 "a path starts with /, and is appended to base_url");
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
