// The ABI's constants as C++ enums, shared by hosts and plugins. The C headers document them.
#pragma once

#include <sheaf/plugin.h>

#include <string_view>

namespace sheaf {

enum class CollectionKind : sheaf_collection_kind {
    records = SHEAF_KIND_RECORDS,
    dict = SHEAF_KIND_DICT,
    list = SHEAF_KIND_LIST,
    log = SHEAF_KIND_LOG,
    blobs = SHEAF_KIND_BLOBS,
    documents = SHEAF_KIND_DOCUMENTS,
};

enum class LogLevel : sheaf_log_level {
    debug = SHEAF_LOG_DEBUG,
    info = SHEAF_LOG_INFO,
    warning = SHEAF_LOG_WARNING,
    error = SHEAF_LOG_ERROR,
};

enum class OpType : sheaf_op_type {
    find = SHEAF_OP_FIND,
    find_all_by = SHEAF_OP_FIND_ALL_BY,
    query = SHEAF_OP_QUERY,
    create = SHEAF_OP_CREATE,
    update = SHEAF_OP_UPDATE,
    upsert = SHEAF_OP_UPSERT,
    remove = SHEAF_OP_REMOVE,
    bulk_insert = SHEAF_OP_BULK_INSERT,
    bulk_update = SHEAF_OP_BULK_UPDATE,
    bulk_patch = SHEAF_OP_BULK_PATCH,
    bulk_delete = SHEAF_OP_BULK_DELETE,
    reserve = SHEAF_OP_RESERVE,
    commit = SHEAF_OP_COMMIT,
    rollback = SHEAF_OP_ROLLBACK,
    effect = SHEAF_OP_EFFECT,
    size = SHEAF_OP_SIZE,
    get = SHEAF_OP_GET,
    put = SHEAF_OP_PUT,
    erase = SHEAF_OP_ERASE,
    scan = SHEAF_OP_SCAN,
    list_push = SHEAF_OP_LIST_PUSH,
    list_prepend = SHEAF_OP_LIST_PREPEND,
    list_insert = SHEAF_OP_LIST_INSERT,
    list_pop_back = SHEAF_OP_LIST_POP_BACK,
    list_pop_front = SHEAF_OP_LIST_POP_FRONT,
    list_slice = SHEAF_OP_LIST_SLICE,
    log_append = SHEAF_OP_LOG_APPEND,
    log_range = SHEAF_OP_LOG_RANGE,
    index = SHEAF_OP_INDEX,
    search_text = SHEAF_OP_SEARCH_TEXT,
    search_fuzzy = SHEAF_OP_SEARCH_FUZZY,
    search_vector = SHEAF_OP_SEARCH_VECTOR,
    check = SHEAF_OP_CHECK,
    columns = SHEAF_OP_COLUMNS,
};

enum class Hook : sheaf_hook_kind {
    batch = SHEAF_HOOK_BATCH,
    batch_fetch = SHEAF_HOOK_BATCH_FETCH,
    batch_fetch_by = SHEAF_HOOK_BATCH_FETCH_BY,
    batch_mutate = SHEAF_HOOK_BATCH_MUTATE,
    fetch_first = SHEAF_HOOK_FETCH_FIRST,
    fetch_many = SHEAF_HOOK_FETCH_MANY,
    create_item = SHEAF_HOOK_CREATE_ITEM,
    update_item = SHEAF_HOOK_UPDATE_ITEM,
    upsert_item = SHEAF_HOOK_UPSERT_ITEM,
    delete_item = SHEAF_HOOK_DELETE_ITEM,
    create_many = SHEAF_HOOK_CREATE_MANY,
    update_many = SHEAF_HOOK_UPDATE_MANY,
    delete_many = SHEAF_HOOK_DELETE_MANY,
    before_fetch = SHEAF_HOOK_BEFORE_FETCH,
    after_fetch = SHEAF_HOOK_AFTER_FETCH,
    before_mutation = SHEAF_HOOK_BEFORE_MUTATION,
    after_mutation = SHEAF_HOOK_AFTER_MUTATION,
    execute_bulk = SHEAF_HOOK_EXECUTE_BULK,
    reserve = SHEAF_HOOK_RESERVE,
    end_session = SHEAF_HOOK_END_SESSION,
    effect_hook = SHEAF_HOOK_EFFECT_HOOK,
    effect_action = SHEAF_HOOK_EFFECT_ACTION,
    structure = SHEAF_HOOK_STRUCTURE,
    check = SHEAF_HOOK_CHECK,
    columns = SHEAF_HOOK_COLUMNS,
};

/// Each value's name is its enumerator's. An unknown value gives an empty name.
constexpr std::string_view to_string(CollectionKind kind) noexcept {
    switch (kind) {
        case CollectionKind::records: return "records";
        case CollectionKind::dict: return "dict";
        case CollectionKind::list: return "list";
        case CollectionKind::log: return "log";
        case CollectionKind::blobs: return "blobs";
        case CollectionKind::documents: return "documents";
    }
    return {};
}

constexpr std::string_view to_string(LogLevel level) noexcept {
    switch (level) {
        case LogLevel::debug: return "debug";
        case LogLevel::info: return "info";
        case LogLevel::warning: return "warning";
        case LogLevel::error: return "error";
    }
    return {};
}

constexpr std::string_view to_string(OpType type) noexcept {
    switch (type) {
        case OpType::find: return "find";
        case OpType::find_all_by: return "find_all_by";
        case OpType::query: return "query";
        case OpType::create: return "create";
        case OpType::update: return "update";
        case OpType::upsert: return "upsert";
        case OpType::remove: return "remove";
        case OpType::bulk_insert: return "bulk_insert";
        case OpType::bulk_update: return "bulk_update";
        case OpType::bulk_patch: return "bulk_patch";
        case OpType::bulk_delete: return "bulk_delete";
        case OpType::reserve: return "reserve";
        case OpType::commit: return "commit";
        case OpType::rollback: return "rollback";
        case OpType::effect: return "effect";
        case OpType::size: return "size";
        case OpType::get: return "get";
        case OpType::put: return "put";
        case OpType::erase: return "erase";
        case OpType::scan: return "scan";
        case OpType::list_push: return "list_push";
        case OpType::list_prepend: return "list_prepend";
        case OpType::list_insert: return "list_insert";
        case OpType::list_pop_back: return "list_pop_back";
        case OpType::list_pop_front: return "list_pop_front";
        case OpType::list_slice: return "list_slice";
        case OpType::log_append: return "log_append";
        case OpType::log_range: return "log_range";
        case OpType::index: return "index";
        case OpType::search_text: return "search_text";
        case OpType::search_fuzzy: return "search_fuzzy";
        case OpType::search_vector: return "search_vector";
        case OpType::check: return "check";
        case OpType::columns: return "columns";
    }
    return {};
}

constexpr std::string_view to_string(Hook hook) noexcept {
    switch (hook) {
        case Hook::batch: return "batch";
        case Hook::batch_fetch: return "batch_fetch";
        case Hook::batch_fetch_by: return "batch_fetch_by";
        case Hook::batch_mutate: return "batch_mutate";
        case Hook::fetch_first: return "fetch_first";
        case Hook::fetch_many: return "fetch_many";
        case Hook::create_item: return "create_item";
        case Hook::update_item: return "update_item";
        case Hook::upsert_item: return "upsert_item";
        case Hook::delete_item: return "delete_item";
        case Hook::create_many: return "create_many";
        case Hook::update_many: return "update_many";
        case Hook::delete_many: return "delete_many";
        case Hook::before_fetch: return "before_fetch";
        case Hook::after_fetch: return "after_fetch";
        case Hook::before_mutation: return "before_mutation";
        case Hook::after_mutation: return "after_mutation";
        case Hook::execute_bulk: return "execute_bulk";
        case Hook::reserve: return "reserve";
        case Hook::end_session: return "end_session";
        case Hook::effect_hook: return "effect_hook";
        case Hook::effect_action: return "effect_action";
        case Hook::structure: return "structure";
        case Hook::check: return "check";
        case Hook::columns: return "columns";
    }
    return {};
}

/// Whether an operation of this type leaves the backend as it is.
constexpr bool is_read(OpType type) noexcept {
    switch (type) {
        case OpType::find:
        case OpType::find_all_by:
        case OpType::query:
        case OpType::size:
        case OpType::get:
        case OpType::scan:
        case OpType::list_slice:
        case OpType::log_range:
        case OpType::search_text:
        case OpType::search_fuzzy:
        case OpType::search_vector:
        case OpType::check:
        case OpType::columns: return true;
        default: return false;
    }
}

}  // namespace sheaf
