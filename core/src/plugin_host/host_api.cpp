#include "plugin_host/host_api.hpp"

#include "json/check.hpp"
#include "plugin_host/call.hpp"
#include "plugin_host/setup.hpp"

#include <sheaf/sdk/operation.hpp>

#include <algorithm>
#include <chrono>

namespace sheaf::detail {
namespace {

using plugin::from_abi;
using plugin::to_abi;

std::size_t count(sheaf_call handle) noexcept {
    const OpenCall call(handle);
    return call ? call->requests.size() : 0;
}

sheaf_str group(sheaf_call handle) noexcept {
    const OpenCall call(handle);
    if (!call) {
        return {};
    }
    // A before hook may have replaced it.
    return to_abi(call->role == Call::Role::backend ? call->group : call->op(0).group());
}

std::uint32_t flags(sheaf_call handle) noexcept {
    const OpenCall call(handle);
    return call ? call->flags : 0;
}

std::uint64_t session(sheaf_call handle) noexcept {
    const OpenCall call(handle);
    return call ? call->session : 0;
}

std::int64_t time_left(sheaf_call handle) noexcept {
    const OpenCall call(handle);
    if (!call) {
        return 0;
    }
    const auto left = call->deadline - call->loop().now();
    return std::max<std::int64_t>(0, std::chrono::ceil<std::chrono::milliseconds>(left).count());
}

sheaf_status fail(sheaf_call handle, sheaf_error_code code, sheaf_str message) noexcept {
    const OpenCall call(handle);
    if (!call) {
        return SHEAF_FINISHED;
    }
    for (std::size_t index = 0; index < call->requests.size(); ++index) {
        result_api.set_error(handle, index, code, message);
    }
    return SHEAF_OK;
}

sheaf_status publish(sheaf_call handle) noexcept {
    const OpenCall call(handle);
    if (!call) {
        return SHEAF_FINISHED;
    }
    call->publish();
    return SHEAF_OK;
}

constinit const sheaf_call_api call_api{
    .size = sizeof(sheaf_call_api),
    .count = count,
    .group = group,
    .flags = flags,
    .session = session,
    .time_left = time_left,
    .fail = fail,
    .publish = publish,
    .finish = Call::finish,
};

void write_log(sheaf_logger* logger, sheaf_log_level level, sheaf_str message) noexcept {
    if (logger != nullptr) {
        const auto known = std::clamp(LogLevel{level}, LogLevel::debug, LogLevel::error);
        logger->logger->write(known, logger->plugin, from_abi(message));
    }
}

std::int32_t json_valid(sheaf_str text) noexcept {
    return text.data != nullptr && !check_json(from_abi(text), max_json_depth, RepeatedNames::allow)
               ? 1
               : 0;
}

sheaf_str json_find(sheaf_str json, sheaf_str path) noexcept {
    const auto value = Json(from_abi(json)).at_path(from_abi(path));
    return value.exists() ? to_abi(value.text()) : sheaf_str{};
}

sheaf_str json_string(sheaf_str json) noexcept {
    const Json value(from_abi(json));
    if (value.type() != Json::Type::string || value.text().size() < 2) {
        return {};
    }
    thread_local std::string decoded;
    decoded = value.string();
    return to_abi(decoded);
}

}  // namespace

constinit const sheaf_host host_api{
    .size = sizeof(sheaf_host),
    .setup = &setup_api,
    .call = &call_api,
    .op = &op_api,
    .result = &result_api,
    .log = write_log,
    .json_valid = json_valid,
    .json_find = json_find,
    .json_string = json_string,
    .links = &links_api,
};

}  // namespace sheaf::detail
