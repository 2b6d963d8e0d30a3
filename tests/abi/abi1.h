/* ABI 1 as it was released, without its comments. Never edit this file: it stands for the plugins
 * that were built then. */
#ifndef SHEAF_TEST_ABI1_H
#define SHEAF_TEST_ABI1_H

#include <stddef.h>
#include <stdint.h>

typedef struct sheaf_str {
    const char* data;
    size_t size;
} sheaf_str;

typedef uint64_t sheaf_call;
typedef int32_t sheaf_status;
enum { SHEAF_OK = 0, SHEAF_LATE = 1, SHEAF_FINISHED = 2, SHEAF_INVALID = 3 };

typedef int32_t sheaf_error_code;
enum {
    SHEAF_ERROR_BAD_REQUEST = 1,
    SHEAF_ERROR_NOT_FOUND = 2,
    SHEAF_ERROR_CONFLICT = 3,
    SHEAF_ERROR_UNAUTHORIZED = 4,
    SHEAF_ERROR_UNHANDLED = 5,
    SHEAF_ERROR_UNSUPPORTED = 6,
    SHEAF_ERROR_TOO_LARGE = 7,
    SHEAF_ERROR_OVERLOADED = 8,
    SHEAF_ERROR_UNAVAILABLE = 9,
    SHEAF_ERROR_TIMEOUT = 10,
    SHEAF_ERROR_OUTCOME_UNKNOWN = 11,
    SHEAF_ERROR_CANCELLED = 12,
    SHEAF_ERROR_CLOSED = 13,
    SHEAF_ERROR_BACKEND = 14,
    SHEAF_ERROR_CONFIG = 15,
    SHEAF_ERROR_PLUGIN = 16
};

typedef int32_t sheaf_hook_kind;
enum {
    SHEAF_HOOK_BATCH = 1,
    SHEAF_HOOK_BATCH_FETCH = 2,
    SHEAF_HOOK_BATCH_FETCH_BY = 3,
    SHEAF_HOOK_BATCH_MUTATE = 4,
    SHEAF_HOOK_FETCH_FIRST = 5,
    SHEAF_HOOK_FETCH_MANY = 6,
    SHEAF_HOOK_CREATE_ITEM = 7,
    SHEAF_HOOK_UPDATE_ITEM = 8,
    SHEAF_HOOK_UPSERT_ITEM = 9,
    SHEAF_HOOK_DELETE_ITEM = 10,
    SHEAF_HOOK_CREATE_MANY = 11,
    SHEAF_HOOK_UPDATE_MANY = 12,
    SHEAF_HOOK_DELETE_MANY = 13
};

enum {
    SHEAF_HOOK_BEFORE_FETCH = 16,
    SHEAF_HOOK_AFTER_FETCH = 17,
    SHEAF_HOOK_BEFORE_MUTATION = 18,
    SHEAF_HOOK_AFTER_MUTATION = 19
};

enum {
    SHEAF_HOOK_EXECUTE_BULK = 24,
    SHEAF_HOOK_RESERVE = 25,
    SHEAF_HOOK_END_SESSION = 26,
    SHEAF_HOOK_EFFECT_HOOK = 27,
    SHEAF_HOOK_EFFECT_ACTION = 28,
    SHEAF_HOOK_STRUCTURE = 32
};

enum {
    SHEAF_HOOK_ORDERED = 1 << 0,
    SHEAF_HOOK_BLOCKING = 1 << 1,
    SHEAF_HOOK_CHECKED_JSON = 1 << 2
};

typedef struct sheaf_hook {
    size_t size;
    sheaf_hook_kind kind;
    uint32_t flags;
    sheaf_str name;
    void (*run)(void* data, sheaf_call call);
    void* data;
} sheaf_hook;

typedef int32_t sheaf_collection_kind;
enum {
    SHEAF_KIND_RECORDS = 0,
    SHEAF_KIND_DICT = 1,
    SHEAF_KIND_LIST = 2,
    SHEAF_KIND_LOG = 3,
    SHEAF_KIND_BLOBS = 4,
    SHEAF_KIND_DOCUMENTS = 5
};

typedef int32_t sheaf_op_type;
enum {
    SHEAF_OP_FIND = 1,
    SHEAF_OP_FIND_ALL_BY = 2,
    SHEAF_OP_QUERY = 3,
    SHEAF_OP_CREATE = 4,
    SHEAF_OP_UPDATE = 5,
    SHEAF_OP_UPSERT = 6,
    SHEAF_OP_REMOVE = 7
};

enum {
    SHEAF_OP_BULK_INSERT = 16,
    SHEAF_OP_BULK_UPDATE = 17,
    SHEAF_OP_BULK_PATCH = 18,
    SHEAF_OP_BULK_DELETE = 19,
    SHEAF_OP_RESERVE = 20,
    SHEAF_OP_COMMIT = 21,
    SHEAF_OP_ROLLBACK = 22,
    SHEAF_OP_EFFECT = 23
};

enum {
    SHEAF_OP_SIZE = 32,
    SHEAF_OP_GET = 33,
    SHEAF_OP_PUT = 34,
    SHEAF_OP_ERASE = 35,
    SHEAF_OP_SCAN = 36,
    SHEAF_OP_LIST_PUSH = 40,
    SHEAF_OP_LIST_PREPEND = 41,
    SHEAF_OP_LIST_INSERT = 42,
    SHEAF_OP_LIST_POP_BACK = 43,
    SHEAF_OP_LIST_POP_FRONT = 44,
    SHEAF_OP_LIST_SLICE = 45,
    SHEAF_OP_LOG_APPEND = 48,
    SHEAF_OP_LOG_RANGE = 49,
    SHEAF_OP_INDEX = 52,
    SHEAF_OP_SEARCH_TEXT = 53,
    SHEAF_OP_SEARCH_FUZZY = 54,
    SHEAF_OP_SEARCH_VECTOR = 55
};

enum { SHEAF_CALL_ATOMIC = 1 << 0, SHEAF_CALL_SKIP_SESSION = 1 << 1 };

typedef struct sheaf_call_api {
    size_t size;
    size_t (*count)(sheaf_call call);
    sheaf_str (*group)(sheaf_call call);
    uint32_t (*flags)(sheaf_call call);
    uint64_t (*session)(sheaf_call call);
    int64_t (*time_left)(sheaf_call call);
    sheaf_status (*fail)(sheaf_call call, sheaf_error_code code, sheaf_str message);
    sheaf_status (*publish)(sheaf_call call);
    sheaf_status (*finish)(sheaf_call call);
} sheaf_call_api;

typedef int32_t sheaf_input;
enum {
    SHEAF_INPUT_ITEM = 1,
    SHEAF_INPUT_PARAMS = 2,
    SHEAF_INPUT_ARGUMENTS = 3,
    SHEAF_INPUT_GROUP = 4,
    SHEAF_INPUT_FETCH_POLICY = 5,
    SHEAF_INPUT_TIMEOUT = 6,
    SHEAF_INPUT_BATCH = 7
};

typedef struct sheaf_op_api {
    size_t size;
    sheaf_op_type (*type)(sheaf_call call, size_t index);
    sheaf_str (*collection)(sheaf_call call, size_t index);
    sheaf_collection_kind (*collection_kind)(sheaf_call call, size_t index);
    sheaf_str (*key_field)(sheaf_call call, size_t index);
    sheaf_str (*key)(sheaf_call call, size_t index);
    int32_t (*key_is_integer)(sheaf_call call, size_t index);
    sheaf_str (*item)(sheaf_call call, size_t index);
    sheaf_str (*arguments)(sheaf_call call, size_t index);
    sheaf_str (*bytes)(sheaf_call call, size_t index);
    int64_t (*number)(sheaf_call call, size_t index);
    sheaf_str (*params)(sheaf_call call, size_t index);
    sheaf_str (*meta)(sheaf_call call, size_t index, sheaf_str name);
    sheaf_status (*set_meta)(sheaf_call call, size_t index, sheaf_str name, sheaf_str value);
    sheaf_status (*replace)(sheaf_call call, size_t index, sheaf_input input, sheaf_str value);
    sheaf_error_code (*apply)(sheaf_call call, size_t index, sheaf_str stored, sheaf_str* out);
} sheaf_op_api;

typedef struct sheaf_row {
    sheaf_str key;
    sheaf_str value;
    sheaf_str bytes;
    int64_t number;
    double score;
} sheaf_row;

typedef struct sheaf_result_api {
    size_t size;
    int32_t (*resolved)(sheaf_call call, size_t index);
    sheaf_status (*set_item)(sheaf_call call, size_t index, sheaf_str item, sheaf_str marker);
    sheaf_status (*set_items)(sheaf_call call, size_t index, const sheaf_str* items, size_t count,
                              sheaf_str marker);
    sheaf_status (*select_items)(sheaf_call call, size_t index, const sheaf_str* items,
                                 size_t count, sheaf_str marker);
    sheaf_status (*set_rows)(sheaf_call call, size_t index, const sheaf_row* rows, size_t count);
    sheaf_status (*set_number)(sheaf_call call, size_t index, int64_t number);
    sheaf_status (*set_error)(sheaf_call call, size_t index, sheaf_error_code code,
                              sheaf_str message);
    sheaf_error_code (*error)(sheaf_call call, size_t index, sheaf_str* message);
    sheaf_str (*item)(sheaf_call call, size_t index, size_t position);
} sheaf_result_api;

typedef struct sheaf_setup sheaf_setup;
typedef struct sheaf_logger sheaf_logger;
typedef struct sheaf_setup_api {
    size_t size;
    sheaf_str (*name)(sheaf_setup* setup);
    sheaf_str (*options)(sheaf_setup* setup);
    sheaf_str (*collections)(sheaf_setup* setup);
    sheaf_logger* (*logger)(sheaf_setup* setup);
    sheaf_status (*add_hook)(sheaf_setup* setup, const sheaf_hook* hook);
    sheaf_status (*set_workers)(sheaf_setup* setup, uint32_t count);
    void (*fail)(sheaf_setup* setup, sheaf_str option, sheaf_str message);
} sheaf_setup_api;

typedef int32_t sheaf_log_level;
enum { SHEAF_LOG_DEBUG = 0, SHEAF_LOG_INFO = 1, SHEAF_LOG_WARNING = 2, SHEAF_LOG_ERROR = 3 };

typedef struct sheaf_host {
    size_t size;
    const sheaf_setup_api* setup;
    const sheaf_call_api* call;
    const sheaf_op_api* op;
    const sheaf_result_api* result;
    void (*log)(sheaf_logger* logger, sheaf_log_level level, sheaf_str message);
    int32_t (*json_valid)(sheaf_str text);
    sheaf_str (*json_find)(sheaf_str json, sheaf_str path);
    sheaf_str (*json_string)(sheaf_str json);
} sheaf_host;

typedef struct sheaf_plugin {
    size_t size;
    uint32_t abi_version;
    const char* name;
    const char* version;
    const char* options_schema;
    sheaf_status (*create)(const sheaf_host* host, sheaf_setup* setup, void** instance);
    void (*destroy)(void* instance);
} sheaf_plugin;

typedef const sheaf_plugin* sheaf_plugin_entry_fn(uint32_t host_abi_version);

#endif
