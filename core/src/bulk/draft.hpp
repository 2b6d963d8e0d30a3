// What has been added to a bulk, checked.
#pragma once

#include "bulk/effect.hpp"

#include <sheaf/bulk_options.hpp>

#include <vector>

namespace sheaf::detail {

/// `error` with "writes[index]: " in front.
Error about_write(std::size_t index, const Error& error);
/// The same for "effects[index]: ".
Error about_effect(std::size_t index, const Error& error);

class BulkDraft {
public:
    /// A collection that is written to, and how many of its inserts have no key.
    struct Target {
        const CollectionInfo* collection;
        std::size_t keyless = 0;
    };

    explicit BulkDraft(Ref<Context> store) noexcept : store_(std::move(store)) {}

    [[nodiscard]] Pipeline& pipeline() const noexcept { return Pipeline::of(store_); }

    /// Adds the write that `fill(request, limits)` describes, or throws and changes nothing.
    template <class Fill>
    void add(const CollectionInfo& collection, OpType type, Fill fill) {
        Request request(collection, type);
        try {
            fill(request, pipeline().catalog().limits());
            count_bytes(request.held_bytes());
        } catch (const Error& cause) {
            throw about_write(writes.size(), error_about(request, cause.code(), cause.what()));
        }
        append(std::move(request));
    }
    void add(EffectKind kind, std::string_view name, std::string_view payload,
             const EffectOptions& options);

    /// Gives it its place among the calling thread's calls.
    void set_fence(AsyncOperation& operation, const BulkOptions& options) const;

    /// The plugins that it goes to. If null, those that are current when it is planned.
    std::shared_ptr<const Routing> routing;
    std::vector<Request> writes;
    /// In the order of their first writes.
    std::vector<Target> targets;
    /// The positions of the inserts that came without a key, ascending.
    std::vector<std::size_t> keyless;
    std::vector<Effect> effects;

private:
    void count_bytes(std::size_t bytes);
    void append(Request&& write);

    Ref<Context> store_;
    std::size_t bytes_ = 0;
};

}  // namespace sheaf::detail
