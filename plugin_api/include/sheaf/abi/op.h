/* Reading an operation, named by its call and its index. Every function is [any]. Returned text is
 * the host's and lives until `finish`, unless said otherwise. A finished call or a bad index gives
 * zero or absent. JSON from the host is always valid. */
#ifndef SHEAF_ABI_OP_H
#define SHEAF_ABI_OP_H

#include <sheaf/abi/base.h>
#include <sheaf/abi/op_type.h>

/* What a before hook may replace. */
typedef int32_t sheaf_input;
enum {
    SHEAF_INPUT_ITEM = 1,         /* a JSON object; the key is read from it again */
    SHEAF_INPUT_PARAMS = 2,       /* a JSON object, or absent */
    SHEAF_INPUT_ARGUMENTS = 3,    /* the query of a QUERY */
    SHEAF_INPUT_GROUP = 4,        /* any text */
    SHEAF_INPUT_FETCH_POLICY = 5, /* its name, such as "no-cache" */
    SHEAF_INPUT_TIMEOUT = 6,      /* milliseconds, in decimal digits */
    SHEAF_INPUT_BATCH = 7         /* "true" or "false" */
};

typedef struct sheaf_op_api {
    size_t size;

    sheaf_op_type (*type)(sheaf_call call, size_t index);
    sheaf_str (*collection)(sheaf_call call, size_t index);
    sheaf_collection_kind (*collection_kind)(sheaf_call call, size_t index);
    /* The top-level field that holds the key in this collection's items. */
    sheaf_str (*key_field)(sheaf_call call, size_t index);

    /* The key's text, in UTF-8; an integer is in decimal. */
    sheaf_str (*key)(sheaf_call call, size_t index);
    /* 1 if the caller gave the key as an integer. Only for backends that need a typed value. */
    int32_t (*key_is_integer)(sheaf_call call, size_t index);
    /* The inputs that op_type.h lists for each type. */
    sheaf_str (*item)(sheaf_call call, size_t index);
    sheaf_str (*arguments)(sheaf_call call, size_t index);
    sheaf_str (*bytes)(sheaf_call call, size_t index);
    int64_t (*number)(sheaf_call call, size_t index);

    /* The caller's find options: a JSON object, or absent. */
    sheaf_str (*params)(sheaf_call call, size_t index);
    /* A note from the caller or an earlier hook, or absent. Notes must not change a result: finds
     * that differ only in them count as identical. */
    sheaf_str (*meta)(sheaf_call call, size_t index, sheaf_str name);
    /* Leaves a note for later hooks. */
    sheaf_status (*set_meta)(sheaf_call call, size_t index, sheaf_str name, sheaf_str value);
    /* Before hooks only. Text read earlier from that input is no longer valid. A bad value fails
     * the operation and returns SHEAF_INVALID. */
    sheaf_status (*replace)(sheaf_call call, size_t index, sheaf_input input, sheaf_str value);

    /* Gives in `*out` the item that `stored` becomes under an UPDATE, BULK_UPDATE or BULK_PATCH,
     * with every untouched byte kept. Returns 0, or an error code with its message in `*out`; the
     * operation stays unresolved either way. `*out` lives until this thread's next `apply`. */
    sheaf_error_code (*apply)(sheaf_call call, size_t index, sheaf_str stored, sheaf_str* out);
} sheaf_op_api;

#endif
