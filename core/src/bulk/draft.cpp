#include "bulk/draft.hpp"

#include "ops/input.hpp"
#include "text/utf8.hpp"

#include <algorithm>

namespace sheaf::detail {

void BulkDraft::add(EffectKind kind, std::string_view name, std::string_view payload,
                    const EffectOptions& options) {
    Effect effect;
    effect.kind = kind;
    effect.name = name;
    effect.options = options;
    try {
        if (name.empty() || !is_utf8(name)) {
            throw Error(ErrorCode::bad_request, "its name is empty, or not UTF-8");
        }
        if (options.timeout) {
            check_duration("timeout", *options.timeout);
        }
        effect.payload = checked_value(payload, pipeline().catalog().limits());
        // An effect also has an id and a report, which repeats its name.
        count_bytes(2 * (entry_bytes + name.size()) + payload.size());
    } catch (const Error& cause) {
        throw about_effect(effects.size(), cause);
    }
    effects.push_back(std::move(effect));
}

void BulkDraft::set_fence(AsyncOperation& operation, const BulkOptions& options) const {
    // Other options are refused by the plan, which a session must hear of in its turn.
    if (is_utf8(options.group) && (!options.timeout || options.timeout->count() > 0)) {
        operation.set_fence(writes, options.group, options.timeout);
    }
}

void BulkDraft::count_bytes(std::size_t bytes) {
    const auto limit = pipeline().catalog().limits().bulk_bytes;
    if (bytes_ + bytes > limit) {
        throw Error(ErrorCode::too_large, "it takes the bulk above limits.bulk_bytes, which is " +
                                              std::to_string(limit) +
                                              "; a session can join several smaller bulks");
    }
    bytes_ += bytes;
}

void BulkDraft::append(Request&& write) {
    // From the back, where a bulk that goes collection by collection finds it at once.
    const auto found = std::find_if(targets.rbegin(), targets.rend(), [&](const Target& known) {
        return known.collection == write.collection;
    });
    auto& target =
        found != targets.rend() ? *found : targets.emplace_back(Target{write.collection});
    if (!write.has_key) {
        keyless.push_back(writes.size());
        ++target.keyless;
    }
    writes.push_back(std::move(write));
}

Error about_write(std::size_t index, const Error& error) {
    return {error.code(), "writes[" + std::to_string(index) + "]: " + error.what()};
}

Error about_effect(std::size_t index, const Error& error) {
    return {error.code(), "effects[" + std::to_string(index) + "]: " + error.what()};
}

}  // namespace sheaf::detail
