// What the options say of a collection's routes. Members are named after the keys in docs/rest.md.
#pragma once

#include <http/message.hpp>

#include <sheaf/json.hpp>
#include <sheaf/sdk/option.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

enum class Style : std::uint8_t { repeat, comma, brackets, body, filter };
enum class KeyType : std::uint8_t { as_given, string, integer, uuid };
enum class KeysInPath : std::uint8_t { all, plain, none };
enum class Put : std::uint8_t { unknown, creates, replaces, merges, none };
/// Which text the server sorts by its bytes.
enum class TextOrder : std::uint8_t { none, keys, all };

/// Node's `qs` parser turns a longer bracketed list into an object, which then matches nothing.
inline constexpr std::size_t safe_bracket_count = 20;

/// A route that takes many keys, values or items at once.
struct ListRoute {
    std::string method;
    std::string path;
    Style style = Style::repeat;
    /// The parameter's name; for `body`, the dotted path of the array, if it is not the whole body.
    std::string param;
    KeyType key_type = KeyType::as_given;
    /// For fetches.
    std::optional<bool> confirm_missing;
    /// For creates: a refusal means that no item was stored.
    bool atomic = false;
};

/// A language in which conditions share one parameter.
struct FilterSyntax {
    std::string param;
    std::string wrap;
    std::string eq;
    std::string gte;
    std::string lte;
    std::string in;
    std::string each;
    std::string separator;
    /// The option `and`.
    std::string conjunction;
    std::string quote;
    std::string escape;
    std::string forbidden;
};

/// What surrounds a record's fields on the wire.
struct Envelope {
    std::string body;
    std::string fields;
    std::string type;
    std::vector<std::string> keep;
    std::vector<std::string> omit;
};

/// An endpoint that takes many requests in one.
struct BatchRoute {
    std::string path;
    std::vector<http::Header> headers;
    std::string requests;
    std::string responses;
    std::string id;
    std::string refused;
    bool relative = false;
};

struct Paging {
    [[nodiscard]] bool is_counted() const noexcept {
        return !offset_param.empty() || !page_param.empty();
    }
    [[nodiscard]] bool is_linked() const noexcept { return link_header || !next.empty(); }

    bool whole = false;
    std::optional<std::size_t> size;
    std::string size_param;
    std::string offset_param;
    std::string page_param;
    std::size_t first_page = 1;
    std::string cursor_param;
    std::string next;
    bool link_header = false;
    std::string total;
    std::string total_header;
    /// Encoded, with its value.
    std::string total_param;
};

struct Limits {
    std::optional<std::size_t> max_keys;
    std::size_t max_items = 100;
    std::size_t max_url_length = 2048;
    std::size_t max_body_size = 100 * 1024;
    std::size_t max_rows = 100'000;
};

/// A field that the server can filter by.
struct Field {
    Json::Type type = Json::Type::string;
    std::string name;
};

struct OrderSyntax {
    std::string ascending;
    std::string descending;
    TextOrder text = TextOrder::none;
    bool verify = true;
};

struct QueryRoute {
    /// Without the option `query`, lists are read only to check other answers.
    bool enabled = false;
    std::string path;
    bool any_field = false;
    std::map<std::string, Field, std::less<>> fields;
    std::string eq;
    std::string gte;
    std::string lte;
    std::optional<ListRoute> in;
    std::optional<OrderSyntax> order;
};

struct Routes {
    std::string path;
    std::string item_path;
    std::string item;
    std::string rows;
    KeysInPath keys_in_path = KeysInPath::all;
    KeyType key_type = KeyType::as_given;
    bool check_conflicts = false;
    std::vector<int> missing;
    Put put = Put::unknown;
    std::vector<std::string> server_fields;
    std::map<std::string, std::vector<http::Header>, std::less<>> method_headers;
    Envelope envelope;
    std::optional<FilterSyntax> filter;
    Limits limits;
    Paging paging;
    std::optional<ListRoute> fetch;
    std::optional<ListRoute> create;
    std::optional<ListRoute> update;
    std::optional<ListRoute> upsert;
    std::optional<ListRoute> remove;
    std::optional<BatchRoute> batch;
    QueryRoute query;
};

class RouteTable {
public:
    /// Throws plugin::OptionError.
    explicit RouteTable(Json options);

    [[nodiscard]] const Routes& of(std::string_view collection) const;
    /// The collections that have options of their own.
    [[nodiscard]] std::vector<std::string> names() const;

private:
    Routes defaults_;
    std::map<std::string, Routes, std::less<>> collections_;
};

/// Reads a path that may have a query and these placeholders. Throws plugin::OptionError.
std::string read_path(const plugin::Option& path,
                      std::initializer_list<std::string_view> placeholders);

/// `pattern` with `value` in place of each `placeholder`.
std::string fill(std::string_view pattern, std::string_view placeholder, std::string_view value);

/// The JSON Schema of the plugin's options. It is static.
const char* options_schema();

}  // namespace sheaf::rest
