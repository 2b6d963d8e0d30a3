// Running effects: one, and many through a window.
#pragma once

#include "bulk/async_operation.hpp"
#include "bulk/window.hpp"

#include <sheaf/effects.hpp>

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::detail {

/// Where durable effects are stored, and what every effect's operation names as its collection.
inline constexpr std::string_view effects_collection = "_sheaf_effects";

struct Effect {
    EffectKind kind = EffectKind::hook;
    std::string name;
    Ref<Text> payload;
    EffectOptions options;
    std::string id;
    std::string group;
    /// It is stored with the writes; see EffectJournal.
    bool durable = false;
};

/// Gives each an id that no other effect has. Ids sort by the time, then by the position.
void assign_ids(std::vector<Effect>& effects);

/// Such as: hook "notify".
std::string describe(const Effect& effect);
/// The hooks that it is offered to. Throws `bad_request` if there are none.
Route receivers(const Routing& routing, const Effect& effect);
/// Says in the log, once for each hook, if that many of these effects cannot run at once.
void warn_of_few_workers(const Loop& loop, const Routing& routing, std::span<const Effect> effects,
                         std::size_t concurrency);
/// A report that names it, and is not `ok`.
EffectReport blank_report(const Effect& effect);

Task<EffectReport> run_effect(const AsyncOperation& operation,
                              std::shared_ptr<const Routing> routing, const Effect& effect);

/// Awaits `step(i)` for each effect that the window lets start. An exception stops the window, and
/// is thrown once the steps that run have ended.
Task<void> run_window(EffectWindow& window, const std::function<Task<void>(std::size_t)>& step);

}  // namespace sheaf::detail
