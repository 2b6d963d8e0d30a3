// Bulks: writes that land together, and effects that follow them.
#pragma once

#include <sheaf/bulk_options.hpp>
#include <sheaf/bulk_result.hpp>
#include <sheaf/effects.hpp>
#include <sheaf/session.hpp>
#include <sheaf/store.hpp>
#include <sheaf/write.hpp>

#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf {

namespace detail {
class BulkDraft;
}  // namespace detail

/// Collects writes and effects, and is executed once. It is for one thread at a time.
///
/// The three `add` functions throw `bad_request` or `too_large` for an entry that is malformed,
/// naming it as in "writes[2]" or "effects[0]", and leave the bulk as it was.
class [[nodiscard]] Bulk {
public:
    Bulk(Bulk&&) noexcept;
    Bulk& operator=(Bulk&&) noexcept;
    Bulk(const Bulk&) = delete;
    Bulk& operator=(const Bulk&) = delete;
    ~Bulk();

    Bulk& add(BulkWrite write);
    /// The payload is any JSON value.
    Bulk& add_hook(std::string_view name, std::string_view payload = "null",
                   const EffectOptions& options = {});
    Bulk& add_action(std::string_view name, std::string_view payload = "null",
                     const EffectOptions& options = {});

    /// Writes and effects; 0 once it has been executed.
    [[nodiscard]] std::size_t size() const noexcept;

    /// Phase 1 applies the writes in the order added, all or nothing. If they land, phase 2 runs
    /// the effects. The failure of a write or an effect is in the result. The future itself fails
    /// - with nothing written, for a bulk that is refused: as `bad_request` for an unknown effect
    ///   or options that make no sense, as `unsupported` where it cannot be atomic;
    /// - with an EffectError, for an effect with `throw_on_error`.
    ///
    /// It keeps its place among the calling thread's other calls in its group.
    Future<BulkResult> execute(const BulkOptions& options);
    Future<BulkResult> execute() { return execute({}); }

private:
    friend class Session;
    friend class Store;

    Bulk(const detail::Ref<detail::Context>& context,
         std::shared_ptr<detail::SessionState> session);

    std::unique_ptr<detail::BulkDraft> draft_;
    /// Null outside a session.
    std::shared_ptr<detail::SessionState> session_;
};

}  // namespace sheaf
