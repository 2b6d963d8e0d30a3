// What a plugin's constructor is given: its options, and the means to register hooks.
#pragma once

#include <sheaf/sdk/call.hpp>
#include <sheaf/sdk/links.hpp>

#include <cstddef>
#include <functional>
#include <list>
#include <stdexcept>
#include <string>
#include <utility>

namespace sheaf::plugin {

/// A hook. An exception fails what it left unresolved; a sheaf::Error keeps its code.
using HookFunction = std::function<void(Call&)>;

/// What a hook declares about itself. <sheaf/abi/hook.h> says what each one promises.
struct HookTraits {
    bool ordered = false;
    bool blocking = false;
    bool checked_json = false;
    /// How many calls of this blocking hook may run at once, up to 1024. With 1 it shares the
    /// instance's workers; see Setup::set_workers.
    std::uint32_t workers = 1;
    /// Only for `fetch_many`: it understands Query::cursor. A host that has no cursors gets the
    /// hook without this trait.
    bool cursor = false;
    /// Only for `structure`: a scan of documents can give their vectors. A host that cannot ask for
    /// them gets the hook without this trait.
    bool vectors = false;
};

/// Throw this from the constructor to have the host report the option's file and line.
class OptionError : public std::runtime_error {
public:
    /// `pointer` is a JSON Pointer into the options, such as "/tables/users".
    OptionError(std::string pointer, const std::string& message)
        : std::runtime_error(message), pointer_(std::move(pointer)) {}

    [[nodiscard]] const std::string& pointer() const noexcept { return pointer_; }

private:
    std::string pointer_;
};

/// Host services that an instance may keep until it is destroyed. Safe from any thread.
class Host {
public:
    Host(const sheaf_host& host, sheaf_logger* logger) noexcept : host_(&host), logger_(logger) {}

    void log(LogLevel level, std::string_view message) const noexcept {
        host_->log(logger_, static_cast<sheaf_log_level>(level), to_abi(message));
    }
    /// Whether `text` is one valid JSON value in UTF-8.
    [[nodiscard]] bool is_json(std::string_view text) const noexcept {
        return host_->json_valid(to_abi(text)) != 0;
    }

private:
    const sheaf_host* host_;
    sheaf_logger* logger_;
};

namespace detail {

/// What is wrong with a hook, or empty.
inline std::string fault_of(const HookFunction& function, const HookTraits& traits) {
    if (!function) {
        return "has an empty function";
    }
    if (traits.workers < 1 || traits.workers > 1024) {
        return "must have from 1 to 1024 workers";
    }
    return traits.workers > 1 && !traits.blocking ? "has workers, but is not blocking" : "";
}

struct BoundHook {
    const sheaf_host* host;
    HookFunction function;

    static void run(void* data, sheaf_call handle) noexcept {
        const auto& self = *static_cast<const BoundHook*>(data);
        Call call(*self.host, handle);
        try {
            self.function(call);
        } catch (...) {
            call.fail_with_current_exception();
        }
    }
};

}  // namespace detail

/// Valid, like the views it returns, only while the plugin's constructor runs.
class Setup {
public:
    Setup(const sheaf_host& host, sheaf_setup* setup, std::list<detail::BoundHook>& hooks) noexcept
        : host_(&host), setup_(setup), hooks_(&hooks) {}

    [[nodiscard]] std::string_view name() const noexcept {
        return from_abi(host_->setup->name(setup_));
    }
    [[nodiscard]] Json options() const noexcept {
        return Json(from_abi(host_->setup->options(setup_)));
    }
    /// The known collections that this entry is offered: {"todos": {"key": "id", "kind": ...}}.
    [[nodiscard]] Json collections() const noexcept {
        return Json(from_abi(host_->setup->collections(setup_)));
    }
    [[nodiscard]] Host host() const noexcept { return {*host_, host_->setup->logger(setup_)}; }
    [[nodiscard]] Links links() const noexcept { return {*host_, setup_}; }

    /// Registers a hook. Throws Error if the host refuses it.
    void on(Hook kind, HookFunction function, HookTraits traits = {}) {
        add(kind, {}, std::move(function), traits);
    }
    /// Registers an `effect_hook` or an `effect_action` under its name.
    void on(Hook kind, std::string_view name, HookFunction function, HookTraits traits = {}) {
        add(kind, to_abi(name), std::move(function), traits);
    }
    /// How many blocking hooks may run at once; 1 unless set.
    void set_workers(std::uint32_t count) {
        if (host_->setup->set_workers(setup_, count) != SHEAF_OK) {
            throw Error(ErrorCode::plugin, "the number of workers must be from 1 to 1024");
        }
    }

private:
    void add(Hook kind, sheaf_str name, HookFunction function, HookTraits traits) {
        if (const auto fault = detail::fault_of(function, traits); !fault.empty()) {
            throw Error(ErrorCode::plugin, "the hook " + quote(to_string(kind)) + " " + fault);
        }
        hooks_->push_back({host_, std::move(function)});
        sheaf_hook hook{};
        hook.size = sizeof hook;
        hook.kind = static_cast<sheaf_hook_kind>(kind);
        const int added =
            (traits.cursor ? SHEAF_HOOK_CURSOR : 0) + (traits.vectors ? SHEAF_HOOK_VECTORS : 0);
        hook.flags =
            static_cast<std::uint32_t>((traits.ordered ? SHEAF_HOOK_ORDERED : 0) +
                                       (traits.blocking ? SHEAF_HOOK_BLOCKING : 0) +
                                       (traits.checked_json ? SHEAF_HOOK_CHECKED_JSON : 0) +
                                       (detail::knows_cursors(*host_) ? added : 0));
        hook.name = name;
        hook.run = &detail::BoundHook::run;
        hook.data = &hooks_->back();
        // On a host of release 1 it shares the instance's workers.
        const auto& api = *host_->setup;
        const bool own_workers =
            traits.workers > 1 && api.size > offsetof(sheaf_setup_api, add_hook_with_workers);
        if ((own_workers ? api.add_hook_with_workers(setup_, &hook, traits.workers)
                         : api.add_hook(setup_, &hook)) != SHEAF_OK) {
            throw Error(ErrorCode::plugin,
                        "the host refused the hook " + quote(to_string(kind)) +
                            ": it is registered twice, or with a name or trait it cannot have");
        }
    }

    const sheaf_host* host_;
    sheaf_setup* setup_;
    std::list<detail::BoundHook>* hooks_;
};

}  // namespace sheaf::plugin
