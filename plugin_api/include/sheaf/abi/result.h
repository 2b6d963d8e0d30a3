/* Resolving an operation. Every function is [any], and the host copies what it is handed.
 *
 * The first resolution wins and later ones get SHEAF_LATE, except in an after hook, where each
 * replaces the result. A result of the wrong shape for the operation, or one that is not valid
 * JSON, fails that operation as PLUGIN and returns SHEAF_INVALID.
 *
 * A `marker` may be absent. The cache keeps it with the result, and the host can later ask for it,
 * or drop all that carry it. */
#ifndef SHEAF_ABI_RESULT_H
#define SHEAF_ABI_RESULT_H

#include <sheaf/abi/base.h>

/* One entry of a structure. Members that an operation does not use are zero. This never grows. */
typedef struct sheaf_row {
    sheaf_str key;
    sheaf_str value;
    sheaf_str bytes;
    int64_t number;
    /* Higher is better, except for the metric "l2", where it is the distance. */
    double score;
} sheaf_row;

typedef struct sheaf_result_api {
    size_t size;

    /* 1 if it has a result, or if nobody waits for one any more. Such an operation may be skipped.
     */
    int32_t (*resolved)(sheaf_call call, size_t index);

    /* Handing back the very text that sheaf_op_api.item gave costs no copy. */
    sheaf_status (*set_item)(sheaf_call call, size_t index, sheaf_str item, sheaf_str marker);
    sheaf_status (*set_items)(sheaf_call call, size_t index, const sheaf_str* items, size_t count,
                              sheaf_str marker);
    /* As set_items, but the host first filters, sorts and pages them by the operation's query. */
    sheaf_status (*select_items)(sheaf_call call, size_t index, const sheaf_str* items,
                                 size_t count, sheaf_str marker);
    sheaf_status (*set_rows)(sheaf_call call, size_t index, const sheaf_row* rows, size_t count);
    sheaf_status (*set_number)(sheaf_call call, size_t index, int64_t number);
    /* The host adds the collection, the key and the plugin. The message must hold no secret. */
    sheaf_status (*set_error)(sheaf_call call, size_t index, sheaf_error_code code,
                              sheaf_str message);

    /* For after hooks. The text lives until the result is replaced or the hook returns. */
    /* The error's code and, if `message` is not null, its message; 0 for a success. */
    sheaf_error_code (*error)(sheaf_call call, size_t index, sheaf_str* message);
    /* The result's item at `position`, or absent past the last one. */
    sheaf_str (*item)(sheaf_call call, size_t index, size_t position);

    /* A host of release 1 ends here. Use what follows only if `size` is above its offset. */

    /* Answers a query that has a "cursor". `next` is any UTF-8 text that no earlier page of this
     * reading gave, or at the end empty or absent. A page may be empty before the end.
     * `omitted` has a message for each record of the page that cannot be given as an item. It says
     * which record, by its key or position, and why.
     *
     * For such a query, set_items and select_items say nothing of what follows. So from a backend's
     * hook they fail it as PLUGIN, and from a before hook as UNSUPPORTED. From an after hook they
     * replace the items and keep the rest, or if the query has failed, leave its error as it is. */
    sheaf_status (*set_page)(sheaf_call call, size_t index, const sheaf_str* items, size_t count,
                             sheaf_str next, const sheaf_str* omitted, size_t omitted_count);
} sheaf_result_api;

#endif
