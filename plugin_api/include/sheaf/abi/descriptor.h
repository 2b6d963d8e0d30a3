/* The one symbol that a plugin exports, and the descriptor that it returns. */
#ifndef SHEAF_ABI_DESCRIPTOR_H
#define SHEAF_ABI_DESCRIPTOR_H

#include <sheaf/abi/base.h>
#include <sheaf/abi/describe.h>
#include <sheaf/abi/host.h>

typedef struct sheaf_plugin {
    size_t size;
    /* The SHEAF_ABI_VERSION that the plugin was built with. */
    uint32_t abi_version;
    /* Static, NUL-terminated text. */
    const char* name;
    const char* version;
    /* A JSON Schema for `options`, or null to take any. The host refuses what breaks it, with file,
     * line and a suggestion. It reads: type, properties, required, additionalProperties (false if
     * absent beside properties), items, enum, minimum, maximum, default, and format. The format
     * "path" arrives absolute, "duration" as whole milliseconds, and "size" as bytes. */
    const char* options_schema;

    /* [any] Creates the instance for one configuration entry, and registers its hooks. It may wait.
     * On failure it frees what it made, calls sheaf_setup_api.fail, and returns another status than
     * SHEAF_OK; `destroy` is then not called. `*instance` is the plugin's own. */
    sheaf_status (*create)(const sheaf_host* host, sheaf_setup* setup, void** instance);
    /* [any] Called once, never on a thread of the plugin's, and when none of its hook functions is
     * running or will run. Only calls that nobody waits for can still be open; it should finish
     * them and stop its threads. It may wait. The library stays mapped afterwards. May be null. */
    void (*destroy)(void* instance);

    /* A plugin of release 1 ends here. The host reads what follows only if `size` covers it. */

    /* [any] Describes a backend, as <sheaf/abi/describe.h> says. It may wait. May be null. */
    void (*describe)(const sheaf_host* host, sheaf_describe_request* request);
} sheaf_plugin;

#if defined(_WIN32)
#define SHEAF_PLUGIN_VISIBLE __declspec(dllexport)
#else
#define SHEAF_PLUGIN_VISIBLE __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
#define SHEAF_PLUGIN_EXPORT extern "C" SHEAF_PLUGIN_VISIBLE
#else
#define SHEAF_PLUGIN_EXPORT SHEAF_PLUGIN_VISIBLE
#endif

/* [any] The type of the exported function. It returns a static descriptor, or null if it cannot
 * work with that host:
 *   SHEAF_PLUGIN_EXPORT const sheaf_plugin* sheaf_plugin_entry(uint32_t host_abi_version) {...} */
typedef const sheaf_plugin* sheaf_plugin_entry_fn(uint32_t host_abi_version);

#endif
