/* Hooks: the functions through which a plugin is offered operations. */
#ifndef SHEAF_ABI_HOOK_H
#define SHEAF_ABI_HOOK_H

#include <sheaf/abi/base.h>

typedef int32_t sheaf_hook_kind;

/* Records. A hook resolves the operations it owns and finishes; the rest fall through. A call holds
 * operations of one group, in submission order, and only of the types named here. */
enum {
    /* Tier 1: every record operation of a batch. */
    SHEAF_HOOK_BATCH = 1,
    /* Tier 2: once per collection. */
    SHEAF_HOOK_BATCH_FETCH = 2,    /* FIND */
    SHEAF_HOOK_BATCH_FETCH_BY = 3, /* FIND_ALL_BY, once per field */
    SHEAF_HOOK_BATCH_MUTATE = 4,   /* CREATE, UPDATE, UPSERT and REMOVE, once per type */
    /* Tier 3: once per operation. */
    SHEAF_HOOK_FETCH_FIRST = 5, /* FIND */
    SHEAF_HOOK_FETCH_MANY = 6,  /* QUERY and FIND_ALL_BY */
    SHEAF_HOOK_CREATE_ITEM = 7,
    SHEAF_HOOK_UPDATE_ITEM = 8,
    SHEAF_HOOK_UPSERT_ITEM = 9,
    SHEAF_HOOK_DELETE_ITEM = 10,
    /* The host's create_many, update_many and remove_many, ahead of the tiers. */
    SHEAF_HOOK_CREATE_MANY = 11,
    SHEAF_HOOK_UPDATE_MANY = 12,
    SHEAF_HOOK_DELETE_MANY = 13
};

/* Lifecycle hooks run once for each record operation that a caller makes, with that one operation.
 * [any], never on a worker, and the call ends when the function returns. A before hook may
 * `replace` inputs, or resolve the operation and so end it. An after hook may read the result
 * and set another. */
enum {
    SHEAF_HOOK_BEFORE_FETCH = 16,
    SHEAF_HOOK_AFTER_FETCH = 17,
    SHEAF_HOOK_BEFORE_MUTATION = 18,
    SHEAF_HOOK_AFTER_MUTATION = 19
};

enum {
    /* BULK_* operations of any collections, to apply in order. If the call is ATOMIC and one fails:
     * roll back, set the error on that one alone, and leave the others unresolved. Resolve none as
     * landed before the commit. A backend that cannot be atomic fails the call as UNSUPPORTED. */
    SHEAF_HOOK_EXECUTE_BULK = 24,
    /* RESERVE, once per collection; ATOMIC if its bulk is. No number may ever be issued twice. */
    SHEAF_HOOK_RESERVE = 25,
    /* COMMIT or ROLLBACK. Registering it declares that the two hooks above honour sessions. */
    SHEAF_HOOK_END_SESSION = 26,
    /* One EFFECT of a bulk's second phase. These two are registered under a name. */
    SHEAF_HOOK_EFFECT_HOOK = 27,
    SHEAF_HOOK_EFFECT_ACTION = 28,
    /* Structure operations on one collection, always to apply in order. An ATOMIC call is a
     * `batched()` commit: it holds only writes, and fails as for EXECUTE_BULK. */
    SHEAF_HOOK_STRUCTURE = 32,
    /* One CHECK, which comes straight to this entry. A host of release 1 refuses this kind. */
    SHEAF_HOOK_CHECK = 40
};

enum {
    /* The hook applies a call's operations in order, so it may get several on one key at once.
     * If it leaves one unresolved, it must leave the later ones on that key unresolved too. Among
     * linked records, both hold across keys and collections; see <sheaf/abi/links.h>. */
    SHEAF_HOOK_ORDERED = 1 << 0,
    /* The hook may wait. It is called on one of the instance's workers instead of the loop. */
    SHEAF_HOOK_BLOCKING = 1 << 1,
    /* The hook's results are valid JSON in UTF-8, so the host need not check them again. */
    SHEAF_HOOK_CHECKED_JSON = 1 << 2,
    /* Only for FETCH_MANY: the hook understands a query's "cursor"; see <sheaf/abi/op_type.h>.
     * A host knows this flag if it has sheaf_result_api.set_page. */
    SHEAF_HOOK_CURSOR = 1 << 3,
    /* Only for STRUCTURE: the hook understands a SCAN's "vectors". A host that knows CURSOR knows
     * this flag too. */
    SHEAF_HOOK_VECTORS = 1 << 4
};

typedef struct sheaf_hook {
    size_t size;
    sheaf_hook_kind kind;
    uint32_t flags;
    /* The effect's name; absent for other kinds. */
    sheaf_str name;
    /* [loop], or a worker if BLOCKING. Must lead to one `finish`, now or later from any thread. */
    void (*run)(void* data, sheaf_call call);
    /* The plugin's own; it must stay valid until `destroy`. */
    void* data;
} sheaf_hook;

#endif
