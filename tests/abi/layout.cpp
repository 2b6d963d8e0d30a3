// Today's header must start as ABI 1 did. If this does not compile, released plugins would break.
#include <cstddef>
#include <cstdint>
#include <type_traits>

// The header's own includes must not open inside the namespace.
#include <stddef.h>
#include <stdint.h>

namespace abi1 {
// To clang-tidy, an opaque struct of one name in two namespaces looks like a mistake.
#define sheaf_setup sheaf_old_setup
#define sheaf_logger sheaf_old_logger
#include "abi1.h"
#undef sheaf_setup
#undef sheaf_logger
}  // namespace abi1

#include <sheaf/plugin.h>

namespace {

/// A type of ABI 1, with each of its structs replaced by today's of the same name.
template <class T>
struct Today : std::type_identity<T> {};
template <class T>
using Now = typename Today<T>::type;
template <class T>
struct Today<const T> : std::type_identity<const Now<T>> {};
template <class T>
struct Today<T*> : std::type_identity<Now<T>*> {};
template <class Result, class... Arguments>
struct Today<Result(Arguments...)> : std::type_identity<Now<Result>(Now<Arguments>...)> {};

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names.
#define IS_STILL(name) \
    template <>        \
    struct Today<abi1::name> : std::type_identity<::name> {}

#define KEEPS_MEMBER(name, member)                                            \
    static_assert(offsetof(abi1::name, member) == offsetof(::name, member) && \
                  std::is_same_v<Now<decltype(abi1::name::member)>, decltype(::name::member)>)

#define KEEPS_VALUE(name) static_assert(int{abi1::name} == int{::name})
// NOLINTEND(bugprone-macro-parentheses)

IS_STILL(sheaf_str);
IS_STILL(sheaf_hook);
IS_STILL(sheaf_call_api);
IS_STILL(sheaf_op_api);
IS_STILL(sheaf_row);
IS_STILL(sheaf_result_api);
IS_STILL(sheaf_setup_api);
IS_STILL(sheaf_host);
IS_STILL(sheaf_plugin);
template <>
struct Today<abi1::sheaf_old_setup> : std::type_identity<::sheaf_setup> {};
template <>
struct Today<abi1::sheaf_old_logger> : std::type_identity<::sheaf_logger> {};

// These two have no size member, and so cannot grow.
static_assert(sizeof(abi1::sheaf_str) == sizeof(::sheaf_str));
static_assert(sizeof(abi1::sheaf_row) == sizeof(::sheaf_row));
static_assert(std::is_same_v<Now<abi1::sheaf_plugin_entry_fn>, ::sheaf_plugin_entry_fn>);

KEEPS_MEMBER(sheaf_str, data);
KEEPS_MEMBER(sheaf_str, size);

KEEPS_MEMBER(sheaf_hook, size);
KEEPS_MEMBER(sheaf_hook, kind);
KEEPS_MEMBER(sheaf_hook, flags);
KEEPS_MEMBER(sheaf_hook, name);
KEEPS_MEMBER(sheaf_hook, run);
KEEPS_MEMBER(sheaf_hook, data);

KEEPS_MEMBER(sheaf_call_api, size);
KEEPS_MEMBER(sheaf_call_api, count);
KEEPS_MEMBER(sheaf_call_api, group);
KEEPS_MEMBER(sheaf_call_api, flags);
KEEPS_MEMBER(sheaf_call_api, session);
KEEPS_MEMBER(sheaf_call_api, time_left);
KEEPS_MEMBER(sheaf_call_api, fail);
KEEPS_MEMBER(sheaf_call_api, publish);
KEEPS_MEMBER(sheaf_call_api, finish);

KEEPS_MEMBER(sheaf_op_api, size);
KEEPS_MEMBER(sheaf_op_api, type);
KEEPS_MEMBER(sheaf_op_api, collection);
KEEPS_MEMBER(sheaf_op_api, collection_kind);
KEEPS_MEMBER(sheaf_op_api, key_field);
KEEPS_MEMBER(sheaf_op_api, key);
KEEPS_MEMBER(sheaf_op_api, key_is_integer);
KEEPS_MEMBER(sheaf_op_api, item);
KEEPS_MEMBER(sheaf_op_api, arguments);
KEEPS_MEMBER(sheaf_op_api, bytes);
KEEPS_MEMBER(sheaf_op_api, number);
KEEPS_MEMBER(sheaf_op_api, params);
KEEPS_MEMBER(sheaf_op_api, meta);
KEEPS_MEMBER(sheaf_op_api, set_meta);
KEEPS_MEMBER(sheaf_op_api, replace);
KEEPS_MEMBER(sheaf_op_api, apply);

KEEPS_MEMBER(sheaf_row, key);
KEEPS_MEMBER(sheaf_row, value);
KEEPS_MEMBER(sheaf_row, bytes);
KEEPS_MEMBER(sheaf_row, number);
KEEPS_MEMBER(sheaf_row, score);

KEEPS_MEMBER(sheaf_result_api, size);
KEEPS_MEMBER(sheaf_result_api, resolved);
KEEPS_MEMBER(sheaf_result_api, set_item);
KEEPS_MEMBER(sheaf_result_api, set_items);
KEEPS_MEMBER(sheaf_result_api, select_items);
KEEPS_MEMBER(sheaf_result_api, set_rows);
KEEPS_MEMBER(sheaf_result_api, set_number);
KEEPS_MEMBER(sheaf_result_api, set_error);
KEEPS_MEMBER(sheaf_result_api, error);
KEEPS_MEMBER(sheaf_result_api, item);

KEEPS_MEMBER(sheaf_setup_api, size);
KEEPS_MEMBER(sheaf_setup_api, name);
KEEPS_MEMBER(sheaf_setup_api, options);
KEEPS_MEMBER(sheaf_setup_api, collections);
KEEPS_MEMBER(sheaf_setup_api, logger);
KEEPS_MEMBER(sheaf_setup_api, add_hook);
KEEPS_MEMBER(sheaf_setup_api, set_workers);
KEEPS_MEMBER(sheaf_setup_api, fail);

KEEPS_MEMBER(sheaf_host, size);
KEEPS_MEMBER(sheaf_host, setup);
KEEPS_MEMBER(sheaf_host, call);
KEEPS_MEMBER(sheaf_host, op);
KEEPS_MEMBER(sheaf_host, result);
KEEPS_MEMBER(sheaf_host, log);
KEEPS_MEMBER(sheaf_host, json_valid);
KEEPS_MEMBER(sheaf_host, json_find);
KEEPS_MEMBER(sheaf_host, json_string);

KEEPS_MEMBER(sheaf_plugin, size);
KEEPS_MEMBER(sheaf_plugin, abi_version);
KEEPS_MEMBER(sheaf_plugin, name);
KEEPS_MEMBER(sheaf_plugin, version);
KEEPS_MEMBER(sheaf_plugin, options_schema);
KEEPS_MEMBER(sheaf_plugin, create);
KEEPS_MEMBER(sheaf_plugin, destroy);

KEEPS_VALUE(SHEAF_OK);
KEEPS_VALUE(SHEAF_LATE);
KEEPS_VALUE(SHEAF_FINISHED);
KEEPS_VALUE(SHEAF_INVALID);
KEEPS_VALUE(SHEAF_ERROR_BAD_REQUEST);
KEEPS_VALUE(SHEAF_ERROR_NOT_FOUND);
KEEPS_VALUE(SHEAF_ERROR_CONFLICT);
KEEPS_VALUE(SHEAF_ERROR_UNAUTHORIZED);
KEEPS_VALUE(SHEAF_ERROR_UNHANDLED);
KEEPS_VALUE(SHEAF_ERROR_UNSUPPORTED);
KEEPS_VALUE(SHEAF_ERROR_TOO_LARGE);
KEEPS_VALUE(SHEAF_ERROR_OVERLOADED);
KEEPS_VALUE(SHEAF_ERROR_UNAVAILABLE);
KEEPS_VALUE(SHEAF_ERROR_TIMEOUT);
KEEPS_VALUE(SHEAF_ERROR_OUTCOME_UNKNOWN);
KEEPS_VALUE(SHEAF_ERROR_CANCELLED);
KEEPS_VALUE(SHEAF_ERROR_CLOSED);
KEEPS_VALUE(SHEAF_ERROR_BACKEND);
KEEPS_VALUE(SHEAF_ERROR_CONFIG);
KEEPS_VALUE(SHEAF_ERROR_PLUGIN);
KEEPS_VALUE(SHEAF_HOOK_BATCH);
KEEPS_VALUE(SHEAF_HOOK_BATCH_FETCH);
KEEPS_VALUE(SHEAF_HOOK_BATCH_FETCH_BY);
KEEPS_VALUE(SHEAF_HOOK_BATCH_MUTATE);
KEEPS_VALUE(SHEAF_HOOK_FETCH_FIRST);
KEEPS_VALUE(SHEAF_HOOK_FETCH_MANY);
KEEPS_VALUE(SHEAF_HOOK_CREATE_ITEM);
KEEPS_VALUE(SHEAF_HOOK_UPDATE_ITEM);
KEEPS_VALUE(SHEAF_HOOK_UPSERT_ITEM);
KEEPS_VALUE(SHEAF_HOOK_DELETE_ITEM);
KEEPS_VALUE(SHEAF_HOOK_CREATE_MANY);
KEEPS_VALUE(SHEAF_HOOK_UPDATE_MANY);
KEEPS_VALUE(SHEAF_HOOK_DELETE_MANY);
KEEPS_VALUE(SHEAF_HOOK_BEFORE_FETCH);
KEEPS_VALUE(SHEAF_HOOK_AFTER_FETCH);
KEEPS_VALUE(SHEAF_HOOK_BEFORE_MUTATION);
KEEPS_VALUE(SHEAF_HOOK_AFTER_MUTATION);
KEEPS_VALUE(SHEAF_HOOK_EXECUTE_BULK);
KEEPS_VALUE(SHEAF_HOOK_RESERVE);
KEEPS_VALUE(SHEAF_HOOK_END_SESSION);
KEEPS_VALUE(SHEAF_HOOK_EFFECT_HOOK);
KEEPS_VALUE(SHEAF_HOOK_EFFECT_ACTION);
KEEPS_VALUE(SHEAF_HOOK_STRUCTURE);
KEEPS_VALUE(SHEAF_HOOK_ORDERED);
KEEPS_VALUE(SHEAF_HOOK_BLOCKING);
KEEPS_VALUE(SHEAF_HOOK_CHECKED_JSON);
KEEPS_VALUE(SHEAF_KIND_RECORDS);
KEEPS_VALUE(SHEAF_KIND_DICT);
KEEPS_VALUE(SHEAF_KIND_LIST);
KEEPS_VALUE(SHEAF_KIND_LOG);
KEEPS_VALUE(SHEAF_KIND_BLOBS);
KEEPS_VALUE(SHEAF_KIND_DOCUMENTS);
KEEPS_VALUE(SHEAF_OP_FIND);
KEEPS_VALUE(SHEAF_OP_FIND_ALL_BY);
KEEPS_VALUE(SHEAF_OP_QUERY);
KEEPS_VALUE(SHEAF_OP_CREATE);
KEEPS_VALUE(SHEAF_OP_UPDATE);
KEEPS_VALUE(SHEAF_OP_UPSERT);
KEEPS_VALUE(SHEAF_OP_REMOVE);
KEEPS_VALUE(SHEAF_OP_BULK_INSERT);
KEEPS_VALUE(SHEAF_OP_BULK_UPDATE);
KEEPS_VALUE(SHEAF_OP_BULK_PATCH);
KEEPS_VALUE(SHEAF_OP_BULK_DELETE);
KEEPS_VALUE(SHEAF_OP_RESERVE);
KEEPS_VALUE(SHEAF_OP_COMMIT);
KEEPS_VALUE(SHEAF_OP_ROLLBACK);
KEEPS_VALUE(SHEAF_OP_EFFECT);
KEEPS_VALUE(SHEAF_OP_SIZE);
KEEPS_VALUE(SHEAF_OP_GET);
KEEPS_VALUE(SHEAF_OP_PUT);
KEEPS_VALUE(SHEAF_OP_ERASE);
KEEPS_VALUE(SHEAF_OP_SCAN);
KEEPS_VALUE(SHEAF_OP_LIST_PUSH);
KEEPS_VALUE(SHEAF_OP_LIST_PREPEND);
KEEPS_VALUE(SHEAF_OP_LIST_INSERT);
KEEPS_VALUE(SHEAF_OP_LIST_POP_BACK);
KEEPS_VALUE(SHEAF_OP_LIST_POP_FRONT);
KEEPS_VALUE(SHEAF_OP_LIST_SLICE);
KEEPS_VALUE(SHEAF_OP_LOG_APPEND);
KEEPS_VALUE(SHEAF_OP_LOG_RANGE);
KEEPS_VALUE(SHEAF_OP_INDEX);
KEEPS_VALUE(SHEAF_OP_SEARCH_TEXT);
KEEPS_VALUE(SHEAF_OP_SEARCH_FUZZY);
KEEPS_VALUE(SHEAF_OP_SEARCH_VECTOR);
KEEPS_VALUE(SHEAF_CALL_ATOMIC);
KEEPS_VALUE(SHEAF_CALL_SKIP_SESSION);
KEEPS_VALUE(SHEAF_INPUT_ITEM);
KEEPS_VALUE(SHEAF_INPUT_PARAMS);
KEEPS_VALUE(SHEAF_INPUT_ARGUMENTS);
KEEPS_VALUE(SHEAF_INPUT_GROUP);
KEEPS_VALUE(SHEAF_INPUT_FETCH_POLICY);
KEEPS_VALUE(SHEAF_INPUT_TIMEOUT);
KEEPS_VALUE(SHEAF_INPUT_BATCH);
KEEPS_VALUE(SHEAF_LOG_DEBUG);
KEEPS_VALUE(SHEAF_LOG_INFO);
KEEPS_VALUE(SHEAF_LOG_WARNING);
KEEPS_VALUE(SHEAF_LOG_ERROR);

}  // namespace
