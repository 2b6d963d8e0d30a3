#include <sheaf/write.hpp>

#include "api/access.hpp"
#include "json/check.hpp"
#include "json/edit.hpp"
#include "ops/input.hpp"
#include "text/utf8.hpp"

#include <algorithm>
#include <array>
#include <set>

namespace sheaf {
namespace {

using detail::CollectionAccess;
using detail::Ref;
using detail::Text;

[[noreturn]] void refuse(const std::string& cause) {
    throw Error(ErrorCode::bad_request, cause);
}

const Limits& limits_of(const Collection& collection) noexcept {
    return CollectionAccess::pipeline(collection).catalog().limits();
}

void check_path(std::string_view path, std::string_view key_field) {
    if (!detail::is_utf8(path)) {
        refuse("a path is not UTF-8");
    }
    if (path.empty() || path.starts_with('.') || path.ends_with('.') ||
        path.find("..") != std::string_view::npos) {
        refuse("the path " + quote(path) + " has an empty part");
    }
    if (path == key_field || path.substr(0, path.find('.')) == key_field) {
        refuse("the path " + quote(path) + " would change the key");
    }
}

void check_apart(const std::set<std::string_view>& paths, std::string_view path) {
    for (auto dot = path.find('.'); dot != std::string_view::npos; dot = path.find('.', dot + 1)) {
        if (paths.contains(path.substr(0, dot))) {
            refuse("the path " + quote(path) + " lies inside " + quote(path.substr(0, dot)) +
                   ", which is changed too");
        }
    }
}

/// The value will lie as deep in its item as the path is long.
void check_value(std::string_view path, std::string_view value, const Limits& limits) {
    const auto depth = static_cast<std::size_t>(std::ranges::count(path, '.')) + 1;
    if (depth > limits.json_depth) {
        throw Error(ErrorCode::too_large, "a path has more parts than limits.json_depth allows");
    }
    if (const auto error = detail::check_json(value, limits.json_depth - depth)) {
        throw Error(error->code(), "the value for " + quote(path) + ": " + error->what());
    }
}

/// `item` with that key, which it may have already.
Ref<Text> with_key(Ref<Text> item, const Key& key, const Collection& collection) {
    const Json object(item->view());
    const auto own = object[collection.key_field()];
    if (object.type() != Json::Type::object || own.key_text() == key.text()) {
        return item;
    }
    if (own.exists() && own.type() != Json::Type::null) {
        refuse("the item has another key");
    }
    const auto value = key.is_integer() ? key.text() : quote(key.text());
    return detail::checked_value(detail::with_member(object, collection.key_field(), value),
                                 limits_of(collection));
}

}  // namespace

Write Collection::write() const {
    return {*this, std::nullopt};
}

Write Collection::write(Key key) const {
    return {*this, std::move(key)};
}

Write& Write::set(std::string_view path, const Scalar& value) {
    return set_json(path, value.json());
}

Write& Write::set_json(std::string_view path, std::string_view json) {
    changes_.push_back({Verb::set, std::string(path), std::string(json)});
    return *this;
}

Write& Write::unset(std::string_view path) {
    changes_.push_back({Verb::unset, std::string(path), {}});
    return *this;
}

Write& Write::inc(std::string_view path, const Scalar& amount) {
    changes_.push_back({Verb::inc, std::string(path), amount.json()});
    return *this;
}

template <class Content>
BulkWrite Write::finish(OpType type, const Content& content) const {
    BulkWrite write(collection_, type, key_);
    try {
        if (type != OpType::bulk_insert && !key_) {
            refuse("it needs a key; begin it with write(key)");
        }
        if ((type == OpType::bulk_insert || type == OpType::bulk_delete) && !changes_.empty()) {
            refuse("set, unset and inc are for updates and patches");
        }
        write.item_ = content();
        if (type == OpType::bulk_insert && key_) {
            write.item_ = with_key(std::move(write.item_), *key_, collection_);
        }
    } catch (const Error& error) {
        write.error_ = error;
    }
    return write;
}

Ref<Text> Write::changes() const {
    const auto& limits = limits_of(collection_);
    std::set<std::string_view> paths;
    std::array<std::string, 3> lists;
    for (const auto& [verb, path, value] : changes_) {
        check_path(path, collection_.key_field());
        if (!paths.insert(path).second) {
            refuse("the path " + quote(path) + " is changed twice");
        }
        auto& list = lists.at(static_cast<std::size_t>(verb));
        list += list.empty() ? "" : ",";
        append_quoted(list, path);
        if (verb != Verb::unset) {
            check_value(path, value, limits);
            list += ':';
            list += Json(value).text();
        }
        if (verb == Verb::inc && Json(value).type() != Json::Type::number) {
            refuse("the amount to add to " + quote(path) + " is not a number");
        }
    }
    for (const auto path : paths) {
        check_apart(paths, path);
    }

    constexpr std::array<std::string_view, 3> openings{R"("set":{)", R"("unset":[)", R"("inc":{)"};
    constexpr std::string_view closings = "}]}";
    std::string json = "{";
    for (std::size_t i = 0; i < lists.size(); ++i) {
        if (!lists[i].empty()) {
            json += json.size() > 1 ? "," : "";
            json.append(openings[i]).append(lists[i]) += closings[i];
        }
    }
    json += '}';
    if (json.size() > limits.item_bytes) {
        throw Error(ErrorCode::too_large, "the changes are above limits.item_bytes, which is " +
                                              std::to_string(limits.item_bytes));
    }
    return Text::copy(json);
}

BulkWrite Write::insert(std::string_view item) const {
    return finish(OpType::bulk_insert,
                  [&] { return detail::checked_value(item, limits_of(collection_)); });
}

BulkWrite Write::insert(const Item& item) const {
    return finish(OpType::bulk_insert,
                  [&] { return detail::checked_value(item, limits_of(collection_)); });
}

BulkWrite Write::as_update() const {
    return finish(OpType::bulk_update, [this] { return changes(); });
}

BulkWrite Write::as_patch() const {
    return finish(OpType::bulk_patch, [this] { return changes(); });
}

BulkWrite Write::as_delete() const {
    return finish(OpType::bulk_delete, [] { return Ref<Text>(); });
}

}  // namespace sheaf
