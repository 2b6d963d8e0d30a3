#include "effects/record.hpp"

#include "json/check.hpp"
#include "text/format.hpp"

namespace sheaf::detail {
namespace {

using std::chrono::milliseconds;

constexpr std::int64_t format_version = 1;

std::string members(const RetryState& retry) {
    return fmt::format(
        R"("leased_until":{},"attempts":{},"failed_at":{},"last_error":{},"parked":{})",
        retry.leased_until.time_since_epoch().count(), retry.attempts,
        retry.failed_at.time_since_epoch().count(), quote(retry.last_error), retry.parked);
}

Request keyed(const CollectionInfo& collection, OpType type, std::string key,
              std::string_view item) {
    Request request(collection, type);
    request.has_key = true;
    request.key = std::move(key);
    if (!item.empty()) {
        request.item = Text::copy(item);
    }
    return request;
}

/// The bound keeps sums of times from overflowing.
std::int64_t amount(const Item& item, std::string_view field) {
    const auto value = item[field];
    if (!value.is_integer() || value.integer() < 0 || value.integer() > (std::int64_t{1} << 53U)) {
        throw Error(ErrorCode::backend, quote(field) + " is missing or out of range");
    }
    return value.integer();
}

EffectRecord read_fields(const Item& item) {
    EffectRecord record;
    auto& effect = record.effect;
    effect.kind = item["kind"].is_string("hook") ? EffectKind::hook : EffectKind::action;
    effect.name = item["name"].string();
    effect.id = item["effect"].string();
    effect.group = item["group"].string();
    effect.payload = Text::copy(item["payload"].string());
    effect.durable = true;
    if (!item["kind"].is_string(to_string(effect.kind)) || check_json(effect.payload->view())) {
        throw Error(ErrorCode::backend, "its kind or its payload is not valid");
    }
    if (const auto timeout = milliseconds(amount(item, "timeout")); timeout.count() > 0) {
        check_duration("its time-out", timeout);
        effect.options.timeout = timeout;
    }
    record.claims = static_cast<std::uint64_t>(amount(item, "claims"));
    record.retry = {.leased_until = WallTime(milliseconds(amount(item, "leased_until"))),
                    .attempts = static_cast<std::size_t>(amount(item, "attempts")),
                    .failed_at = WallTime(milliseconds(amount(item, "failed_at"))),
                    .last_error = item["last_error"].string(),
                    .parked = item["parked"].boolean()};
    return record;
}

}  // namespace

WallTime wall_now() noexcept {
    return std::chrono::time_point_cast<milliseconds>(std::chrono::system_clock::now());
}

EffectRecord EffectRecord::parse(const Item& item, const CollectionInfo& collection) {
    const auto key = item[collection.key_field];
    const auto subject = [&] {
        return fmt::format("the effect {} in {} of the plugin {}", key.text(), collection.name,
                           quote(collection.plugin));
    };
    if (const auto format = item["format"];
        format.is_integer() && format.integer() > format_version) {
        throw Error(ErrorCode::unsupported,
                    fmt::format("{} is stored in format {}, and this version of Sheaf reads only "
                                "format {}; use a newer version",
                                subject(), format.integer(), format_version));
    }
    try {
        auto record = read_fields(item);
        if (amount(item, "format") != format_version || !key.is_string(record.key())) {
            throw Error(ErrorCode::backend, "its format or its key is not valid");
        }
        return record;
    } catch (const Error& cause) {
        throw Error(ErrorCode::backend, subject() + " is damaged: " + cause.what());
    }
}

std::string EffectRecord::key() const {
    return fmt::format("{}.{:08x}", effect.id, claims);
}

// The payload is stored as a string, so that no backend reads anything into it or rewrites it.
Request EffectRecord::insertion(const CollectionInfo& collection) const {
    const auto item = fmt::format(
        R"({{{}:{},"format":{},"effect":{},"claims":{},"kind":"{}","name":{},"group":{},)"
        R"("timeout":{},{},"payload":{}}})",
        quote(collection.key_field), quote(key()), format_version, quote(effect.id), claims,
        to_string(effect.kind), quote(effect.name), quote(effect.group),
        effect.options.timeout.value_or(milliseconds(0)).count(), members(retry),
        quote(effect.payload->view()));
    return keyed(collection, OpType::bulk_insert, key(), item);
}

Request deletion(const CollectionInfo& collection, std::string key) {
    return keyed(collection, OpType::bulk_delete, std::move(key), {});
}

Request change(const CollectionInfo& collection, OpType type, std::string key,
               const RetryState& retry) {
    return keyed(collection, type, std::move(key), R"({"set":{)" + members(retry) + "}}");
}

Request renewal(const CollectionInfo& collection, std::string key, WallTime until) {
    return keyed(
        collection, OpType::bulk_patch, std::move(key),
        fmt::format(R"({{"set":{{"leased_until":{}}}}})", until.time_since_epoch().count()));
}

}  // namespace sheaf::detail
