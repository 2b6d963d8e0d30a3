// sheaf_op_api: reading an operation, and what a before hook may change in it.
#include "json/edit.hpp"
#include "ops/input.hpp"
#include "plugin_host/call.hpp"
#include "plugin_host/host_api.hpp"
#include "text/format.hpp"

#include <sheaf/sdk/operation.hpp>

#include <type_traits>

namespace sheaf::detail {
namespace {

using plugin::from_abi;
using plugin::to_abi;

/// The ABI function that gives `Read(request)`, or zero for a call or an index that is no good.
template <auto Read>
auto reader(sheaf_call handle, std::size_t index) noexcept {
    const OpenCall call(handle);
    using Value = std::invoke_result_t<decltype(Read), const Request&>;
    return call.has(index) ? Read(*call->requests[index]) : Value{};
}

sheaf_str unless_empty(std::string_view text) noexcept {
    return text.empty() ? sheaf_str{} : to_abi(text);
}

sheaf_op_type type(const Request& request) noexcept {
    return static_cast<sheaf_op_type>(request.type);
}

sheaf_str collection(const Request& request) noexcept {
    return to_abi(request.collection->name);
}

sheaf_collection_kind collection_kind(const Request& request) noexcept {
    return static_cast<sheaf_collection_kind>(request.collection->kind);
}

sheaf_str key_field(const Request& request) noexcept {
    return to_abi(request.collection->key_field);
}

sheaf_str key(const Request& request) noexcept {
    return request.has_key ? sheaf_str{request.key.data(), request.key.size()} : sheaf_str{};
}

std::int32_t key_is_integer(const Request& request) noexcept {
    return request.has_key && request.key_is_integer ? 1 : 0;
}

sheaf_str item(const Request& request) noexcept {
    return request.item ? to_abi(request.item->view()) : sheaf_str{};
}

sheaf_str arguments(const Request& request) noexcept {
    return unless_empty(request.arguments());
}

sheaf_str bytes(const Request& request) noexcept {
    return request.extras && request.extras->bytes ? to_abi(*request.extras->bytes) : sheaf_str{};
}

std::int64_t number(const Request& request) noexcept {
    return request.number;
}

sheaf_str params(const Request& request) noexcept {
    return unless_empty(request.params());
}

sheaf_str meta(sheaf_call handle, std::size_t index, sheaf_str name) noexcept {
    const OpenCall call(handle);
    if (!call.has(index)) {
        return {};
    }
    if (call->holds_ops) {
        if (const auto value = call->op(index).meta.find(from_abi(name))) {
            return to_abi(*value);
        }
    }
    const auto given = call->requests[index]->given_meta(from_abi(name));
    return given ? to_abi(*given) : sheaf_str{};
}

sheaf_status set_meta(sheaf_call handle, std::size_t index, sheaf_str name,
                      sheaf_str value) noexcept {
    const OpenCall call(handle);
    if (!call.has(index) || !call->holds_ops) {
        return call.refusal();
    }
    call->op(index).meta.set(from_abi(name), from_abi(value), call->role == Call::Role::backend);
    return SHEAF_OK;
}

/// `value` is a copy, since the plugin may hand back a part of what it replaces.
void replace_input(Op& op, plugin::Input input, const std::string& value, const Limits& limits) {
    switch (input) {
        case plugin::Input::item:
            require_input(static_cast<bool>(op.item), "it has no item");
            return set_item(op, checked_value(value, limits), limits);
        case plugin::Input::params: return set_params(op, value, limits);
        case plugin::Input::arguments:
            require_input(op.type == OpType::query, "it is no query");
            if (op.path == Path::page) {
                return set_page_query(op, value, Json(op.arguments())["cursor"].string(), limits);
            }
            return set_query(op, value, limits);
        case plugin::Input::group: return set_group(op, value);
        case plugin::Input::fetch_policy:
            require_input(parse_fetch_policy(value).has_value(), "there is no such fetch policy");
            return set_policy(op, parse_fetch_policy(value).value_or(op.policy));
        case plugin::Input::timeout:
            return set_timeout(op, std::chrono::milliseconds(Json(value).integer()));
        case plugin::Input::batch:
            require_input(value == "true" || value == "false", "batch must be true or false");
            if (op.path != Path::many && op.type != OpType::query) {
                op.path = value == "true" ? Path::queued : Path::alone;
            }
            return;
    }
    require_input(false, "there is no such input");
}

sheaf_status replace(sheaf_call handle, std::size_t index, sheaf_input input,
                     sheaf_str value) noexcept {
    const OpenCall call(handle);
    if (!call.has(index) || call->role != Call::Role::before) {
        return call.refusal();
    }
    Op& op = call->op(index);
    try {
        replace_input(op, plugin::Input{input}, std::string(from_abi(value)), call->limits());
        return SHEAF_OK;
    } catch (...) {
        const auto error = current_error();
        const auto cause = fmt::format("a before hook's replacement is refused: {}", error.what());
        result_api.set_error(handle, index, static_cast<sheaf_error_code>(error.code()),
                             to_abi(cause));
        return SHEAF_INVALID;
    }
}

std::string changed(const Request& request, Json stored, const Limits& limits) {
    require_input(stored.type() == Json::Type::object, "the stored item is no JSON object");
    const bool patches = request.type == OpType::bulk_update || request.type == OpType::bulk_patch;
    require_input(patches || request.type == OpType::update,
                  "this operation changes no stored item");
    const Json changes(request.item->view());
    auto result = patches ? apply_changes(stored, changes) : merge_fields(stored, changes);
    if (result.size() > limits.item_bytes) {
        throw Error(ErrorCode::too_large,
                    fmt::format("the item would have {} bytes, and limits.item_bytes is {}",
                                result.size(), limits.item_bytes));
    }
    return result;
}

sheaf_error_code apply(sheaf_call handle, std::size_t index, sheaf_str stored,
                       sheaf_str* out) noexcept {
    if (out == nullptr) {
        return SHEAF_ERROR_PLUGIN;
    }
    const OpenCall call(handle);
    if (!call.has(index)) {
        *out = to_abi("the call is finished, or has no such operation");
        return SHEAF_ERROR_PLUGIN;
    }
    thread_local std::string text;
    sheaf_error_code code = 0;
    try {
        text = changed(*call->requests[index], Json(from_abi(stored)), call->limits());
    } catch (...) {
        const auto error = current_error();
        text = error.what();
        code = static_cast<sheaf_error_code>(error.code());
    }
    *out = to_abi(text);
    return code;
}

}  // namespace

constinit const sheaf_op_api op_api{
    .size = sizeof(sheaf_op_api),
    .type = reader<type>,
    .collection = reader<collection>,
    .collection_kind = reader<collection_kind>,
    .key_field = reader<key_field>,
    .key = reader<key>,
    .key_is_integer = reader<key_is_integer>,
    .item = reader<item>,
    .arguments = reader<arguments>,
    .bytes = reader<bytes>,
    .number = reader<number>,
    .params = reader<params>,
    .meta = meta,
    .set_meta = set_meta,
    .replace = replace,
    .apply = apply,
};

}  // namespace sheaf::detail
