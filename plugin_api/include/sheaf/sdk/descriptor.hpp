// Turns a C++ class into a plugin.
#pragma once

#include <sheaf/sdk/setup.hpp>

#include <list>
#include <utility>

namespace sheaf::plugin {
namespace detail {

template <class Plugin>
class Instance {
public:
    template <class... Arguments>
    static sheaf_status create(const sheaf_host* host, sheaf_setup* setup, void** instance,
                               Arguments&&... arguments) noexcept {
        try {
            *instance = new Instance(*host, setup, std::forward<Arguments>(arguments)...);
            return SHEAF_OK;
        } catch (const OptionError& error) {
            host->setup->fail(setup, to_abi(error.pointer()), to_abi(error.what()));
        } catch (const std::exception& error) {
            host->setup->fail(setup, {}, to_abi(error.what()));
        } catch (...) {
            host->setup->fail(setup, {}, to_abi("it threw something that is no std::exception"));
        }
        return SHEAF_INVALID;
    }

    static void destroy(void* instance) noexcept { delete static_cast<Instance*>(instance); }

private:
    template <class... Arguments>
    Instance(const sheaf_host& host, sheaf_setup* setup, Arguments&&... arguments)
        : setup_(host, setup, hooks_), plugin_(setup_, std::forward<Arguments>(arguments)...) {}

    std::list<BoundHook> hooks_;
    Setup setup_;
    Plugin plugin_;
};

/// <sheaf/sdk/description.hpp> specializes this for a class that has `describe_backend`.
template <class Plugin>
struct Describer {
    static constexpr decltype(sheaf_plugin::describe) function = nullptr;
};

}  // namespace detail

/// The descriptor of a class that is constructed from a `Setup&`. The three texts must be static.
/// <sheaf/abi/descriptor.h> describes `options_schema`, and when the destructor runs.
template <class Plugin>
constexpr sheaf_plugin describe(const char* name, const char* version,
                                const char* options_schema = nullptr) noexcept {
    return {sizeof(sheaf_plugin),
            SHEAF_ABI_VERSION,
            name,
            version,
            options_schema,
            &detail::Instance<Plugin>::template create<>,
            &detail::Instance<Plugin>::destroy,
            detail::Describer<Plugin>::function};
}

}  // namespace sheaf::plugin

/// Exports a class as the library's plugin: SHEAF_PLUGIN(Class, name, version[, options_schema]).
#define SHEAF_PLUGIN(Class, ...)                                                            \
    SHEAF_PLUGIN_EXPORT const sheaf_plugin* sheaf_plugin_entry(uint32_t host_abi_version) { \
        static const sheaf_plugin plugin = ::sheaf::plugin::describe<Class>(__VA_ARGS__);   \
        return host_abi_version >= SHEAF_ABI_VERSION ? &plugin : nullptr;                   \
    }
