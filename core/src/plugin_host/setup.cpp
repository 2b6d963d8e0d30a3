#include "plugin_host/setup.hpp"

#include <sheaf/sdk/operation.hpp>

#include <algorithm>

namespace sheaf::detail {
namespace {

using plugin::from_abi;
using plugin::to_abi;

constexpr std::uint32_t known_flags = SHEAF_HOOK_ORDERED | SHEAF_HOOK_BLOCKING |
                                      SHEAF_HOOK_CHECKED_JSON | SHEAF_HOOK_CURSOR |
                                      SHEAF_HOOK_VECTORS;
constexpr std::uint32_t most_workers = 1024;
/// What sheaf_hook held in the first release. Members added later are optional.
constexpr std::size_t first_hook_size = offsetof(sheaf_hook, data) + sizeof(void*);

sheaf_status add_hook(sheaf_setup* setup, const sheaf_hook* hook) noexcept {
    if (hook == nullptr || hook->size < first_hook_size || hook->run == nullptr) {
        return SHEAF_INVALID;
    }
    const Hook kind{hook->kind};
    BoundHook bound{kind, hook->flags, std::string(from_abi(hook->name)), hook->run, hook->data};
    const bool repeated = std::ranges::any_of(setup->hooks, [&bound](const BoundHook& other) {
        return other.kind == bound.kind && other.name == bound.name;
    });
    if (repeated || to_string(kind).empty() || (hook->flags & ~known_flags) != 0 ||
        is_effect(kind) == bound.name.empty() || (is_lifecycle(kind) && bound.blocking()) ||
        (bound.takes_cursor() && kind != Hook::fetch_many) ||
        (bound.gives_vectors() && kind != Hook::structure)) {
        return SHEAF_INVALID;
    }
    if (kind == Hook::structure) {
        bound.flags |= SHEAF_HOOK_ORDERED;
    }
    setup->hooks.push_back(std::move(bound));
    return SHEAF_OK;
}

sheaf_status add_hook_with_workers(sheaf_setup* setup, const sheaf_hook* hook,
                                   std::uint32_t count) noexcept {
    if (hook == nullptr || (hook->flags & SHEAF_HOOK_BLOCKING) == 0 || count < 1 ||
        count > most_workers || add_hook(setup, hook) != SHEAF_OK) {
        return SHEAF_INVALID;
    }
    setup->hooks.back().worker_count = count;
    return SHEAF_OK;
}

sheaf_status set_workers(sheaf_setup* setup, std::uint32_t count) noexcept {
    if (count < 1 || count > most_workers) {
        return SHEAF_INVALID;
    }
    setup->workers = count;
    return SHEAF_OK;
}

void fail(sheaf_setup* setup, sheaf_str option, sheaf_str message) noexcept {
    setup->failure = from_abi(message);
    if (option.data != nullptr) {
        setup->failed_option = from_abi(option);
    }
}

}  // namespace

constinit const sheaf_setup_api setup_api{
    .size = sizeof(sheaf_setup_api),
    .name = [](sheaf_setup* setup) { return to_abi(setup->name); },
    .options = [](sheaf_setup* setup) { return to_abi(setup->options); },
    .collections = [](sheaf_setup* setup) { return to_abi(setup->collections); },
    .logger = [](sheaf_setup* setup) { return setup->logger; },
    .add_hook = add_hook,
    .set_workers = set_workers,
    .fail = fail,
    .add_hook_with_workers = add_hook_with_workers,
};

}  // namespace sheaf::detail
