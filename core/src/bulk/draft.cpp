#include "bulk/draft.hpp"

#include "data/json_check.hpp"
#include "ops/intake.hpp"

#include <algorithm>

namespace sheaf::detail {

void BulkDraft::add(BulkWrite write) {
    const auto& collection = CollectionAccess::info(write.collection_);
    const auto& limits = engine->limits();
    Request request(collection, write.type_);
    try {
        if (&CollectionAccess::engine(write.collection_) != engine.get()) {
            throw Error(ErrorCode::bad_request, "the collection is of another store");
        }
        if (collection.kind != CollectionKind::records &&
            collection.kind != CollectionKind::documents) {
            throw Error(ErrorCode::bad_request, "a bulk writes records, and this is declared as " +
                                                    std::string(to_string(collection.kind)));
        }
        if (write.key_) {
            take_key(request, std::move(*write.key_), limits);
        }
        if (write.mistake_) {
            throw Error(*write.mistake_);
        }
        if (write.type_ == OpType::bulk_insert) {
            take_item(request, std::move(write.item_), limits);
        } else {
            request.item = std::move(write.item_);
        }
        spend(request.payload_bytes());
    } catch (const Error& cause) {
        throw about_write(writes.size(), error_about(request, cause.code(), cause.what()));
    }
    auto& counted = target(collection);
    if (!request.has_key) {
        keyless.push_back(writes.size());
        ++counted.keyless;
    }
    writes.push_back(std::move(request));
}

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
        effect.payload = checked_value(payload, engine->limits());
        spend(payload.size());
    } catch (const Error& cause) {
        throw about_effect(effects.size(), cause);
    }
    effects.push_back(std::move(effect));
}

void BulkDraft::spend(std::size_t bytes) {
    const auto limit = engine->limits().bulk_bytes;
    if (bytes_ + bytes > limit) {
        throw Error(ErrorCode::too_large, "it takes the bulk above limits.bulk_bytes, which is " +
                                              std::to_string(limit) +
                                              "; a session can join several smaller bulks");
    }
    bytes_ += bytes;
}

BulkDraft::Target& BulkDraft::target(const CollectionInfo& collection) {
    // From the back, where a bulk that goes collection by collection finds it at once.
    const auto found = std::find_if(targets.rbegin(), targets.rend(), [&](const Target& known) {
        return known.collection == &collection;
    });
    return found != targets.rend() ? *found : targets.emplace_back(Target{&collection});
}

Error about_write(std::size_t index, const Error& error) {
    return {error.code(), "writes[" + std::to_string(index) + "]: " + error.what()};
}

Error about_effect(std::size_t index, const Error& error) {
    return {error.code(), "effects[" + std::to_string(index) + "]: " + error.what()};
}

}  // namespace sheaf::detail
