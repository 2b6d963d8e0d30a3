// What has been added to a bulk, checked.
#pragma once

#include "bulk/effect.hpp"

#include <sheaf/bulk.hpp>

#include <memory>
#include <vector>

namespace sheaf::detail {

struct BulkDraft {
    /// A collection that is written to, and how many of its inserts have no key.
    struct Target {
        const CollectionInfo* collection;
        std::size_t keyless = 0;
    };

    BulkDraft(Engine& store, std::shared_ptr<SessionState> owner) noexcept
        : engine(store), session(std::move(owner)) {}

    void add(BulkWrite write);
    void add(EffectKind kind, std::string_view name, std::string_view payload,
             const EffectOptions& options);

    Ref<Engine> engine;
    /// Null outside a session.
    std::shared_ptr<SessionState> session;

    std::vector<Request> writes;
    /// In the order of their first writes.
    std::vector<Target> targets;
    /// The positions of the inserts that came without a key, ascending.
    std::vector<std::size_t> keyless;
    std::vector<Effect> effects;

private:
    void spend(std::size_t bytes);
    Target& target(const CollectionInfo& collection);

    std::size_t bytes_ = 0;
};

/// `error` with "writes[index]: " in front.
Error about_write(std::size_t index, const Error& error);
/// The same for "effects[index]: ".
Error about_effect(std::size_t index, const Error& error);

}  // namespace sheaf::detail
