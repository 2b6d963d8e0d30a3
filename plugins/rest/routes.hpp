// What the options say of a collection's routes. Members are named after the keys in docs/rest.md.
#pragma once

#include <sheaf/json.hpp>
#include <sheaf/sdk/option.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::rest {

enum class Style : std::uint8_t { repeat, comma, brackets, body };
enum class KeyType : std::uint8_t { as_given, string, integer };
enum class KeysInPath : std::uint8_t { all, plain, none };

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

struct Paging {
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

struct QueryRoute {
    std::string path;
    std::map<std::string, Field, std::less<>> fields;
    std::string eq;
    std::string gte;
    std::string lte;
    std::optional<ListRoute> in;
};

struct Routes {
    std::string path;
    std::string item_path;
    std::string item;
    std::string rows;
    KeysInPath keys_in_path = KeysInPath::all;
    bool check_conflicts = false;
    Limits limits;
    Paging paging;
    std::optional<ListRoute> fetch;
    std::optional<ListRoute> create;
    std::optional<ListRoute> update;
    std::optional<ListRoute> upsert;
    std::optional<ListRoute> remove;
    std::optional<QueryRoute> query;
};

class RouteTable {
public:
    /// Throws plugin::OptionError.
    explicit RouteTable(Json options);

    [[nodiscard]] const Routes& of(std::string_view collection) const;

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
