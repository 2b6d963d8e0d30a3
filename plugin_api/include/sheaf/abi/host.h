/* The host's services. The tables are static, and live as long as the process. */
#ifndef SHEAF_ABI_HOST_H
#define SHEAF_ABI_HOST_H

#include <sheaf/abi/base.h>
#include <sheaf/abi/call.h>
#include <sheaf/abi/links.h>
#include <sheaf/abi/op.h>
#include <sheaf/abi/result.h>
#include <sheaf/abi/setup.h>

typedef int32_t sheaf_log_level;
enum { SHEAF_LOG_DEBUG = 0, SHEAF_LOG_INFO = 1, SHEAF_LOG_WARNING = 2, SHEAF_LOG_ERROR = 3 };

typedef struct sheaf_host {
    size_t size;

    const sheaf_setup_api* setup;
    const sheaf_call_api* call;
    const sheaf_op_api* op;
    const sheaf_result_api* result;

    /* [any] Writes to the host's log sink. The message must hold no secret. */
    void (*log)(sheaf_logger* logger, sheaf_log_level level, sheaf_str message);
    /* [any] 1 if `text` is one valid JSON value in UTF-8, else 0. */
    int32_t (*json_valid)(sheaf_str text);
    /* [any] The value at a dotted path in valid JSON, as a part of that text, or absent. */
    sheaf_str (*json_find)(sheaf_str json, sheaf_str path);
    /* [any] The decoded text of a JSON string, or absent for any other value. It is the host's,
     * and lives until this thread's next `json_string`. */
    sheaf_str (*json_string)(sheaf_str json);

    /* A host of release 1 ends here. Read what follows only if `size` is above its offset. */
    const sheaf_links_api* links;
} sheaf_host;

#endif
