// sheaf_result_api: checks a plugin's results, and copies them.
#include "json/check.hpp"
#include "json/select.hpp"
#include "memory/hints.hpp"
#include "ops/item_access.hpp"
#include "plugin_host/call.hpp"
#include "plugin_host/host_api.hpp"
#include "text/format.hpp"
#include "text/utf8.hpp"

#include <sheaf/sdk/operation.hpp>

#include <span>

namespace sheaf::detail {
namespace {

using plugin::from_abi;
using plugin::to_abi;

/// What <sheaf/abi/op_type.h> says each type is answered with.
enum class Shape : std::uint8_t { item, item_or_none, none, value, items, rows, number };

constexpr Shape shape_of(OpType type) noexcept {
    switch (type) {
        case OpType::find: return Shape::item_or_none;
        case OpType::create:
        case OpType::update:
        case OpType::upsert:
        case OpType::check:
        case OpType::columns: return Shape::item;
        case OpType::remove:
        case OpType::commit:
        case OpType::rollback: return Shape::none;
        case OpType::effect: return Shape::value;
        case OpType::find_all_by:
        case OpType::query: return Shape::items;
        case OpType::list_pop_back:
        case OpType::list_pop_front: return Shape::rows;
        case OpType::size: return Shape::number;
        default: return is_read(type) ? Shape::rows : Shape::number;
    }
}

SHEAF_NOINLINE [[noreturn]] void refuse(std::string_view fault) {
    throw Error(ErrorCode::plugin, fmt::format("the plugin's result {}", fault));
}

void expect(bool fits) {
    if (!fits) {
        refuse("is of the wrong kind for this operation");
    }
}

std::string_view valid_json(const Call& call, sheaf_str text) {
    if (text.data == nullptr) {
        refuse("lacks an item");
    }
    if (!call.hook->checked()) {
        if (const auto error = check_json(from_abi(text), max_json_depth, RepeatedNames::allow)) {
            refuse(fmt::format("is refused: {}", error->what()));
        }
    }
    return from_abi(text);
}

std::string_view valid_object(const Call& call, sheaf_str text) {
    const auto json = valid_json(call, text);
    if (!json.starts_with('{') && Json(json).type() != Json::Type::object) {
        refuse("is no JSON object");
    }
    return json;
}

Outcome marked(Outcome outcome, sheaf_str marker) {
    if (marker.data != nullptr && marker.size > 0) {
        outcome.extend().marker = from_abi(marker);
    }
    return outcome;
}

/// Resolves an operation with `make(call, request)`, or fails it with what that throws.
template <class Make>
sheaf_status set(sheaf_call handle, std::size_t index, Make make) noexcept {
    const OpenCall call(handle);
    if (!call.has(index)) {
        return call.refusal();
    }
    if (!call->accepts(index)) {
        return SHEAF_LATE;
    }
    const Request& request = *call->requests[index];
    try {
        return call->resolve(index, make(*call, request)) ? SHEAF_OK : SHEAF_LATE;
    } catch (...) {
        call->resolve(
            index, Outcome::failure(error_about(request, ErrorCode::plugin, current_error().what(),
                                                call->hook->instance->name())));
        return SHEAF_INVALID;
    }
}

Ref<Text> item_for(const Call& call, const Request& request, sheaf_str item) {
    const auto shape = request.type == OpType::bulk_insert ? Shape::item : shape_of(request.type);
    expect(shape <= Shape::value);
    if (shape == Shape::none || (item.data == nullptr && shape != Shape::item)) {
        return {};
    }
    if (request.item && request.item->view().data() == item.data &&
        request.item->view().size() == item.size) {
        return request.item;
    }
    return Text::copy(shape == Shape::value ? valid_json(call, item) : valid_object(call, item));
}

SHEAF_FLATTEN sheaf_status set_item(sheaf_call handle, std::size_t index, sheaf_str item,
                                    sheaf_str marker) noexcept {
    return set(handle, index, [&](const Call& call, const Request& request) {
        auto outcome = Outcome::success(item_for(call, request, item));
        outcome.number = request.type == OpType::bulk_insert ? 1 : 0;
        return marked(std::move(outcome), marker);
    });
}

Outcome items_for(const Call& call, const Request& request, const sheaf_str* items,
                  std::size_t count, bool selects) {
    expect(shape_of(request.type) == Shape::items && (items != nullptr || count == 0));
    std::vector<Json> objects;
    objects.reserve(count);
    for (const auto item : std::span(items, count)) {
        objects.emplace_back(valid_object(call, item));
    }
    if (selects) {
        objects = select(Json(request.arguments()), request.collection->key_field, objects);
    }
    auto outcome = Outcome::success();
    auto& results = outcome.extend().items;
    results.reserve(objects.size());
    for (const auto object : objects) {
        results.push_back(ItemAccess::wrap(Text::copy(object.text())));
    }
    return outcome;
}

bool is_page(const Call& call, std::size_t index) noexcept {
    return call.holds_ops && call.op(index).path == Path::page;
}

/// Items without a cursor must not pass for the last page, so they only replace those of a page.
Outcome page_for(const Call& call, std::size_t index, Outcome items) {
    if (call.role == Call::Role::before) {
        return Outcome::failure(error_about(call.op(index), ErrorCode::unsupported,
                                            "a before hook answered it without a cursor",
                                            call.hook->instance->name()));
    }
    if (call.role == Call::Role::backend) {
        refuse("lacks the next cursor; answer a query that has a cursor with set_page");
    }
    const Outcome& replaced = call.outcomes[index];
    if (replaced.error() != nullptr) {
        return replaced.copy();
    }
    items.extend().next_cursor = replaced.extras->next_cursor;
    items.extend().omitted = replaced.extras->omitted;
    return items;
}

template <bool Selects>
sheaf_status set_items(sheaf_call handle, std::size_t index, const sheaf_str* items,
                       std::size_t count, sheaf_str marker) noexcept {
    return set(handle, index, [&](const Call& call, const Request& request) {
        auto outcome = items_for(call, request, items, count, Selects);
        return is_page(call, index) ? page_for(call, index, std::move(outcome))
                                    : marked(std::move(outcome), marker);
    });
}

sheaf_status set_page(sheaf_call handle, std::size_t index, const sheaf_str* items,
                      std::size_t count, sheaf_str next, const sheaf_str* omitted,
                      std::size_t omitted_count) noexcept {
    return set(handle, index, [&](const Call& call, const Request& request) {
        expect(is_page(call, index) && (omitted != nullptr || omitted_count == 0));
        const auto cursor = next.data != nullptr ? from_abi(next) : std::string_view();
        if (!is_utf8(cursor)) {
            refuse("has a cursor that is not UTF-8");
        }
        auto outcome = items_for(call, request, items, count, false);
        outcome.extend().next_cursor = cursor;
        for (const auto message : std::span(omitted, omitted_count)) {
            outcome.extend().omitted.emplace_back(from_abi(message));
        }
        return outcome;
    });
}

sheaf_status set_rows(sheaf_call handle, std::size_t index, const sheaf_row* rows,
                      std::size_t count) noexcept {
    return set(handle, index, [&](const Call& call, const Request& request) {
        expect(shape_of(request.type) == Shape::rows && (rows != nullptr || count == 0));
        const auto kind = request.collection->kind;
        const bool objects = kind == CollectionKind::documents || kind == CollectionKind::blobs;
        auto outcome = Outcome::success();
        auto& results = outcome.extend().rows;
        results.reserve(count);
        for (const auto& row : std::span(rows, count)) {
            const auto value =
                objects ? valid_object(call, row.value) : valid_json(call, row.value);
            results.push_back({std::string(from_abi(row.key)), std::string(value),
                               std::string(from_abi(row.bytes)), row.number, row.score});
        }
        return outcome;
    });
}

sheaf_status set_number(sheaf_call handle, std::size_t index, std::int64_t number) noexcept {
    return set(handle, index, [number](const Call&, const Request& request) {
        expect(shape_of(request.type) == Shape::number);
        auto outcome = Outcome::success();
        outcome.number = number;
        return outcome;
    });
}

sheaf_status set_error(sheaf_call handle, std::size_t index, sheaf_error_code code,
                       sheaf_str message) noexcept {
    return set(handle, index, [&](const Call& call, const Request& request) {
        const bool known = code >= SHEAF_ERROR_BAD_REQUEST && code <= SHEAF_ERROR_PLUGIN;
        return Outcome::failure(error_about(request, known ? ErrorCode{code} : ErrorCode::backend,
                                            from_abi(message), call.hook->instance->name()));
    });
}

std::int32_t resolved(sheaf_call handle, std::size_t index) noexcept {
    const OpenCall call(handle);
    return call.has(index) && (call->role == Call::Role::after || !call->accepts(index)) ? 1 : 0;
}

const Outcome* outcome_after(const OpenCall& call, std::size_t index) noexcept {
    return call.has(index) && call->role == Call::Role::after ? &call->outcomes[index] : nullptr;
}

sheaf_error_code error(sheaf_call handle, std::size_t index, sheaf_str* message) noexcept {
    const OpenCall call(handle);
    const auto* outcome = outcome_after(call, index);
    const auto* failure = outcome != nullptr ? outcome->error() : nullptr;
    if (message != nullptr) {
        *message = failure != nullptr ? to_abi(failure->what()) : sheaf_str{};
    }
    return failure != nullptr ? static_cast<sheaf_error_code>(failure->code()) : 0;
}

sheaf_str item(sheaf_call handle, std::size_t index, std::size_t position) noexcept {
    const OpenCall call(handle);
    const auto* outcome = outcome_after(call, index);
    if (outcome != nullptr && outcome->item && position == 0) {
        return to_abi(outcome->item->view());
    }
    if (outcome != nullptr && outcome->extras && position < outcome->extras->items.size()) {
        return to_abi(outcome->extras->items[position].text());
    }
    return {};
}

}  // namespace

constinit const sheaf_result_api result_api{
    .size = sizeof(sheaf_result_api),
    .resolved = resolved,
    .set_item = set_item,
    .set_items = set_items<false>,
    .select_items = set_items<true>,
    .set_rows = set_rows,
    .set_number = set_number,
    .set_error = set_error,
    .error = error,
    .item = item,
    .set_page = set_page,
};

}  // namespace sheaf::detail
