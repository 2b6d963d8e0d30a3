/* A hook call as a whole. Every function is [any]. Text that the host returns is the host's, and
 * lives until `finish`, even past a time-out or the store's close. After `finish`, readers return
 * zero or absent, and the others SHEAF_FINISHED. */
#ifndef SHEAF_ABI_CALL_H
#define SHEAF_ABI_CALL_H

#include <sheaf/abi/base.h>

enum {
    /* All of the call's writes land, or none. */
    SHEAF_CALL_ATOMIC = 1 << 0,
    /* The call runs outside `session`, whose owner waits for it. If it would have to wait for that
     * session's locks, fail it as CONFLICT. */
    SHEAF_CALL_SKIP_SESSION = 1 << 1
};

typedef struct sheaf_call_api {
    size_t size;

    /* How many operations the call holds. They are indexed from 0. */
    size_t (*count)(sheaf_call call);
    /* The group that all of them belong to; "default" if the callers named none. */
    sheaf_str (*group)(sheaf_call call);
    uint32_t (*flags)(sheaf_call call);
    /* The session, or 0. The first call with a new number begins that session; its calls come one
     * at a time, and END_SESSION comes last. A failed call leaves only ROLLBACK to follow. */
    uint64_t (*session)(sheaf_call call);
    /* Milliseconds until the last of its callers stops waiting; 0 once that time has passed. */
    int64_t (*time_left)(sheaf_call call);

    /* Fails every operation that is still unresolved. The call must still be finished. */
    sheaf_status (*fail)(sheaf_call call, sheaf_error_code code, sheaf_str message);
    /* Lets callers have the results set so far. Without it they get them at `finish`. */
    sheaf_status (*publish)(sheaf_call call);
    /* Ends the call. Unresolved operations go on to the next hook. */
    sheaf_status (*finish)(sheaf_call call);
} sheaf_call_api;

#endif
