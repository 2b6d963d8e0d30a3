/* Text, statuses and error codes. */
#ifndef SHEAF_ABI_BASE_H
#define SHEAF_ABI_BASE_H

#include <stddef.h>
#include <stdint.h>

#define SHEAF_ABI_VERSION 1u

/* Borrowed bytes, not NUL-terminated. A null `data` means "absent", which differs from empty. */
typedef struct sheaf_str {
    const char* data;
    size_t size;
} sheaf_str;

/* One hook call. A handle, not a pointer: using it after `finish` is refused, never a crash. */
typedef uint64_t sheaf_call;

/* What a function of this ABI reports about the request itself. */
typedef int32_t sheaf_status;
enum {
    SHEAF_OK = 0,
    SHEAF_LATE = 1,     /* the operation is already resolved, or its callers no longer wait */
    SHEAF_FINISHED = 2, /* the call is finished, or the handle is unknown */
    SHEAF_INVALID = 3   /* a bad argument, or the wrong moment for this function */
};

/* Why an operation failed, as its caller sees it. */
typedef int32_t sheaf_error_code;
enum {
    SHEAF_ERROR_BAD_REQUEST = 1,      /* the input is wrong; sending it again cannot help */
    SHEAF_ERROR_NOT_FOUND = 2,        /* a write needs a record that is absent */
    SHEAF_ERROR_CONFLICT = 3,         /* the key, or another unique value, is taken */
    SHEAF_ERROR_UNAUTHORIZED = 4,     /* credentials are missing, wrong or insufficient */
    SHEAF_ERROR_UNHANDLED = 5,        /* no plugin resolved the operation */
    SHEAF_ERROR_UNSUPPORTED = 6,      /* the owning backend cannot do this */
    SHEAF_ERROR_TOO_LARGE = 7,        /* a size limit */
    SHEAF_ERROR_OVERLOADED = 8,       /* too much at once; nothing was written */
    SHEAF_ERROR_UNAVAILABLE = 9,      /* the backend cannot be reached; nothing was written */
    SHEAF_ERROR_TIMEOUT = 10,         /* time ran out; nothing was written */
    SHEAF_ERROR_OUTCOME_UNKNOWN = 11, /* a write may or may not have landed */
    SHEAF_ERROR_CANCELLED = 12,       /* the caller withdrew it; nothing was written */
    SHEAF_ERROR_CLOSED = 13,          /* the store is closed */
    SHEAF_ERROR_BACKEND = 14,         /* any other failure that the backend reports */
    SHEAF_ERROR_CONFIG = 15,          /* the configuration is wrong */
    SHEAF_ERROR_PLUGIN = 16           /* a plugin failed to load, threw, or broke this contract */
};

#endif
