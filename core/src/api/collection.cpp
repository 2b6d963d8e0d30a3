// A collection's calls on records. collection_cache.cpp has those on the cache.
#include <sheaf/collection.hpp>

#include "api/access.hpp"
#include "ops/input.hpp"
#include "ops/item_access.hpp"
#include "text/format.hpp"

#include <sheaf/when_all.hpp>

namespace sheaf {
namespace detail {
namespace {

Ref<Text> take_text(State& state, bool consume) {
    auto& text = static_cast<Op&>(state).outcome.item;
    return consume ? std::move(text) : Ref<Text>(text);
}

SHEAF_FLATTEN std::optional<Item> take_item_if_any(State& state, bool consume) {
    return ItemAccess::wrap_if_any(take_text(state, consume));
}

Item take_item(State& state, bool consume) {
    return ItemAccess::wrap(take_text(state, consume));
}

std::vector<Item> take_items(State& state, bool consume) {
    auto& items = static_cast<Op&>(state).outcome.extras->items;
    return consume ? std::move(items) : std::vector(items);
}

std::optional<Item> take_first(State& state, bool /*consume*/) {
    const auto& items = static_cast<Op&>(state).outcome.extras->items;
    return items.empty() ? std::nullopt : std::optional(items.front());
}

Collection::Page take_page(State& state, bool consume) {
    const auto& extras = *static_cast<Op&>(state).outcome.extras;
    return {take_items(state, consume), extras.next_cursor, extras.omitted};
}

SHEAF_NOINLINE [[noreturn]] void refuse_kind(CollectionKind kind) {
    throw Error(ErrorCode::bad_request,
                fmt::format("it is declared as {0}, so it holds no records; use Store::{0}",
                            to_string(kind)));
}

void set_call_options(Op& op, const CallOptions& options, const Limits& limits) {
    if (!op.collection->holds_records()) {
        refuse_kind(op.collection->kind);
    }
    set_options(op, options, limits);
}

template <class T, class Fill>
Future<T> record_call(const Collection& collection, OpType type, FutureAccess::Take<T> take,
                      const CallOptions& options, Fill fill) {
    return CollectionAccess::pipeline(collection)
        .start<T>(CollectionAccess::info(collection), type, take,
                  [&](Op& op, const Limits& limits) {
                      fill(op, limits);
                      set_call_options(op, options, limits);
                  });
}

/// `key` is null unless it is an update.
template <class Source>
Future<Item> write_call(const Collection& collection, OpType type, Key* key, const Source& item,
                        const CallOptions& options) {
    return record_call<Item>(collection, type, take_item, options,
                             [&](Op& op, const Limits& limits) {
                                 if (key != nullptr) {
                                     set_key(op, std::move(*key), limits);
                                 }
                                 set_item(op, checked_value(item, limits), limits);
                             });
}

template <class T>
Future<T> query_call(const Collection& collection, OpType type, FutureAccess::Take<T> take,
                     const Query& query, const CallOptions& options) {
    return record_call<T>(collection, type, take, options, [&](Op& op, const Limits& limits) {
        op.path = type == OpType::query ? Path::alone : Path::queued;
        set_query(op, query.json(), limits);
    });
}

/// An input that is refused fails alone, and the others are sent.
template <class T, class Input, class Fill>
Future<std::vector<Result<T>>> many_call(const Collection& collection, OpType type,
                                         FutureAccess::Take<T> take,
                                         const std::vector<Input>& inputs,
                                         const CallOptions& options, Fill fill) {
    auto& pipeline = CollectionAccess::pipeline(collection);
    std::vector<Future<T>> futures;
    std::vector<Ref<RoutedOp>> ops;
    futures.reserve(inputs.size());
    ops.reserve(inputs.size());
    for (const auto& input : inputs) {
        auto op = pipeline.make_op(CollectionAccess::info(collection), type);
        futures.push_back(FutureAccess::make<T>(op, take));
        try {
            fill(*op, input, pipeline.catalog().limits());
            set_call_options(*op, options, pipeline.catalog().limits());
            ops.push_back(std::move(op));
        } catch (const Error& cause) {
            pipeline.refuse(*op, cause);
        }
    }
    pipeline.submit_many(std::move(ops));
    return when_settled(std::move(futures));
}

}  // namespace
}  // namespace detail

const std::string& Collection::name() const noexcept {
    return info_->name;
}

const std::string& Collection::key_field() const noexcept {
    return info_->key_field;
}

CollectionKind Collection::kind() const noexcept {
    return info_->kind;
}

SHEAF_FLATTEN Future<std::optional<Item>> Collection::find_first(Key key,
                                                                 const CallOptions& options) const {
    return detail::record_call<std::optional<Item>>(
        *this, OpType::find, detail::take_item_if_any, options,
        [&key](detail::Op& op, const Limits& limits) { set_key(op, std::move(key), limits); });
}

Future<std::vector<Item>> Collection::find_all_by(std::string_view field, const Scalar& value,
                                                  const CallOptions& options) const {
    return detail::query_call<std::vector<Item>>(*this, OpType::find_all_by, detail::take_items,
                                                 Query().where(field, value), options);
}

Future<Item> Collection::create(std::string_view item, const CallOptions& options) const {
    return detail::write_call(*this, OpType::create, nullptr, item, options);
}

Future<Item> Collection::update(Key key, std::string_view fields,
                                const CallOptions& options) const {
    return detail::write_call(*this, OpType::update, &key, fields, options);
}

Future<Item> Collection::upsert(std::string_view item, const CallOptions& options) const {
    return detail::write_call(*this, OpType::upsert, nullptr, item, options);
}

Future<void> Collection::remove(Key key, const CallOptions& options) const {
    return detail::record_call<void>(
        *this, OpType::remove, detail::take_nothing, options,
        [&key](detail::Op& op, const Limits& limits) { set_key(op, std::move(key), limits); });
}

Future<Item> Collection::create(const Item& item, const CallOptions& options) const {
    return detail::write_call(*this, OpType::create, nullptr, item, options);
}

Future<Item> Collection::update(Key key, const Item& fields, const CallOptions& options) const {
    return detail::write_call(*this, OpType::update, &key, fields, options);
}

Future<Item> Collection::upsert(const Item& item, const CallOptions& options) const {
    return detail::write_call(*this, OpType::upsert, nullptr, item, options);
}

Future<std::optional<Item>> Collection::find_first(const Query& query,
                                                   const CallOptions& options) const {
    const bool wants_none = Json(query.json())["limit"].text() == "0";
    return detail::query_call<std::optional<Item>>(*this, OpType::query, detail::take_first,
                                                   Query(query).limit(wants_none ? 0 : 1), options);
}

Future<std::vector<Item>> Collection::find_many(const Query& query,
                                                const CallOptions& options) const {
    return detail::query_call<std::vector<Item>>(*this, OpType::query, detail::take_items, query,
                                                 options);
}

Future<Collection::Page> Collection::find_page(std::string_view cursor,
                                               const CallOptions& options) const {
    auto& pipeline = detail::CollectionAccess::pipeline(*this);
    return pipeline.start<Page>(
        *info_, OpType::query, detail::take_page, [&](detail::Op& op, const Limits& limits) {
            op.path = detail::Path::page;
            set_page_query(op, Query().json(), cursor, limits);
            detail::set_call_options(op, options, limits);
            set_policy(op, options.fetch_policy);
            // Refused here, so that lifecycle hooks see no cursor where no backend takes one.
            if (pipeline.routing()->plan(*info_, op.type, op.path).empty() &&
                !pipeline.loop().closing()) {
                throw Error(ErrorCode::unsupported, "its plugin does not page by cursor");
            }
        });
}

Future<std::vector<Result<Item>>> Collection::create_many(const std::vector<std::string>& items,
                                                          const CallOptions& options) const {
    return detail::many_call<Item>(*this, OpType::create, detail::take_item, items, options,
                                   [](detail::Op& op, std::string_view item, const Limits& limits) {
                                       set_item(op, detail::checked_value(item, limits), limits);
                                   });
}

Future<std::vector<Result<Item>>> Collection::update_many(
    const std::vector<std::pair<Key, std::string>>& changes, const CallOptions& options) const {
    return detail::many_call<Item>(
        *this, OpType::update, detail::take_item, changes, options,
        [](detail::Op& op, const std::pair<Key, std::string>& change, const Limits& limits) {
            set_key(op, change.first, limits);
            set_item(op, detail::checked_value(change.second, limits), limits);
        });
}

Future<std::vector<Result<void>>> Collection::remove_many(const std::vector<Key>& keys,
                                                          const CallOptions& options) const {
    return detail::many_call<void>(
        *this, OpType::remove, detail::take_nothing, keys, options,
        [](detail::Op& op, const Key& key, const Limits& limits) { set_key(op, key, limits); });
}

}  // namespace sheaf
