/* What a plugin can ask and declare while it creates an instance. Every function is [create].
 * The handle and all returned text are the host's, and live until `create` returns. */
#ifndef SHEAF_ABI_SETUP_H
#define SHEAF_ABI_SETUP_H

#include <sheaf/abi/base.h>
#include <sheaf/abi/hook.h>

typedef struct sheaf_setup sheaf_setup;
typedef struct sheaf_logger sheaf_logger;

typedef struct sheaf_setup_api {
    size_t size;

    /* The entry's `name`. */
    sheaf_str (*name)(sheaf_setup* setup);
    /* The entry's `options` as a JSON object, already checked against the descriptor's schema. */
    sheaf_str (*options)(sheaf_setup* setup);
    /* The declared or listed collections that this entry is offered, as JSON:
     * {"todos": {"key": "id", "kind": "records"}}. */
    sheaf_str (*collections)(sheaf_setup* setup);
    /* For sheaf_host.log. It is the host's, and lives until `destroy` returns. */
    sheaf_logger* (*logger)(sheaf_setup* setup);

    /* Registers a hook; one per kind, or for effects one per kind and name. A kind or flag that
     * this host does not know is refused with SHEAF_INVALID, and the plugin may go on without it.
     */
    sheaf_status (*add_hook)(sheaf_setup* setup, const sheaf_hook* hook);
    /* How many BLOCKING hooks of this instance may run at once. The default of 1 needs no locks. */
    sheaf_status (*set_workers)(sheaf_setup* setup, uint32_t count);
    /* Says why `create` is about to fail. If an option is at fault, `option` is its JSON Pointer,
     * such as "/tables/users", and the host adds the file and line. Otherwise it is absent. */
    void (*fail)(sheaf_setup* setup, sheaf_str option, sheaf_str message);

    /* A host of release 1 ends here. Use what follows only if `size` is above its offset. */

    /* The same as `add_hook` for a BLOCKING hook that gets `count` workers of its own, from 1 to
     * 1024. That many of its calls may run at once, beside those of the instance's other hooks. */
    sheaf_status (*add_hook_with_workers)(sheaf_setup* setup, const sheaf_hook* hook,
                                          uint32_t count);
} sheaf_setup_api;

#endif
