/* What an operation asks for. Each comment names the inputs (sheaf_op_api), then after "->" the
 * function of sheaf_result_api that answers. Any operation may be answered with `set_error`.
 *
 * Keys compare by their text: 7 and "7" name one record. */
#ifndef SHEAF_ABI_OP_TYPE_H
#define SHEAF_ABI_OP_TYPE_H

#include <sheaf/abi/base.h>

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

/* Records. They reach collections of the kinds RECORDS and DOCUMENTS.
 *
 * A query, in `arguments`, is a JSON object. Members other than "where" may be absent:
 *   {"where": [{"field": "a.b", "compare": "eq", "value": 1}],
 *    "order": [{"field": "a", "descending": false}], "limit": 10, "offset": 20, "after": "k"}
 * A field is a dotted path; in an item that has nothing there, it is the top-level member of that
 * very name. All conditions must hold. "compare" is eq, ne, lt, lte, gt, gte or
 * in; a value is a JSON scalar, or for "in" an array of them. Values of different JSON types are
 * never equal and never in range, except that null equals a missing field and that eq, ne and in
 * compare the key field by its text. Numbers compare by value, strings by their bytes. Null sorts
 * first. Key order breaks ties; "after" comes without "order", and skips keys up to that one.
 * A member or comparison that the plugin does not know is answered with UNSUPPORTED.
 *
 * {"where": [], "cursor": ""} asks for the first page of a whole collection, in a size and an order
 * that the plugin picks. Of a backend's hooks, only those with SHEAF_HOOK_CURSOR get it. It has no
 * "order", "limit", "offset" or "after", but a before hook may have added conditions. Answer with
 * set_page, whose `next` comes back as the "cursor" of the next page, and keep no state between
 * pages. If records have moved between pages, so that some may be missed, answer with CONFLICT.
 * Pages are for copying a collection. Where a record's fields do not tell how the backend stores
 * them, its item in a page may have the member "_sheaf_types", which the plugin's writes read. */
enum {
    SHEAF_OP_FIND = 1,        /* key -> set_item: the item, or absent */
    SHEAF_OP_FIND_ALL_BY = 2, /* arguments: a query of one eq condition -> set_items */
    SHEAF_OP_QUERY = 3,       /* arguments -> set_items */
    SHEAF_OP_CREATE = 4,      /* item, key (if absent, assign one) -> set_item, or CONFLICT */
    SHEAF_OP_UPDATE = 5,      /* key, item: top-level fields -> set_item, or NOT_FOUND */
    SHEAF_OP_UPSERT = 6,      /* key, item -> set_item */
    SHEAF_OP_REMOVE = 7       /* key -> set_item with an absent item, found or not */
};

/* Bulks. A write is answered with set_number: 1 if it landed, 0 if it was skipped.
 * Changes, in `item`, are {"set": {path: value}, "unset": [path], "inc": {path: number}}, each
 * member optional. No path is a prefix of another, and none names the key field. */
enum {
    SHEAF_OP_BULK_INSERT = 16, /* item, key (if absent, assign one and answer with set_item) */
    SHEAF_OP_BULK_UPDATE = 17, /* key, item: changes. A missing key is NOT_FOUND */
    SHEAF_OP_BULK_PATCH = 18,  /* key, item: changes. A missing key is skipped */
    SHEAF_OP_BULK_DELETE = 19, /* key. A missing key is skipped */
    SHEAF_OP_RESERVE = 20,  /* number: how many -> set_number: the first; a counter starts at 1 */
    SHEAF_OP_COMMIT = 21,   /* ends the call's session -> set_item, absent */
    SHEAF_OP_ROLLBACK = 22, /* the same; it succeeds for a session that is already gone */
    SHEAF_OP_EFFECT = 23    /* key: a stable id; item: any JSON -> set_item: any JSON, or absent */
};

/* Structures. Here `item` and a row's `value` are any JSON value. Key order is by bytes.
 * A list index counts from 0, or from the end if negative. Times are microseconds since 1970. */
enum {
    /* Dicts, lists, logs, blobs and documents -> set_number */
    SHEAF_OP_SIZE = 32,

    /* Dicts and blobs; all but PUT also documents. For a blob, `item` and `value` are its metadata,
     * a JSON object. A dict row's `number` is its time of expiry, or 0; a blob row's is its size.
     * A SCAN of documents may have the argument "vectors": true, if the hook has
     * SHEAF_HOOK_VECTORS. Then a row's `bytes` are its vector, as for INDEX. */
    SHEAF_OP_GET = 33,   /* key -> set_rows: one row, with a blob's bytes, or none */
    SHEAF_OP_PUT = 34,   /* key, item, bytes, number: time of expiry or 0 -> set_number: 1 */
    SHEAF_OP_ERASE = 35, /* key -> set_number: 1 if it was there, else 0 */
    SHEAF_OP_SCAN = 36,  /* arguments {"after"?, "limit"} -> set_rows in key order, without bytes */

    SHEAF_OP_LIST_PUSH = 40,      /* item -> set_number: 1 */
    SHEAF_OP_LIST_PREPEND = 41,   /* item -> set_number: 1 */
    SHEAF_OP_LIST_INSERT = 42,    /* item, number: index, clamped to the ends -> set_number: 1 */
    SHEAF_OP_LIST_POP_BACK = 43,  /* -> set_rows: one row or none */
    SHEAF_OP_LIST_POP_FRONT = 44, /* -> set_rows: one row or none */
    SHEAF_OP_LIST_SLICE = 45,     /* arguments {"start", "stop"?}: half-open, clamped -> set_rows */

    /* item, number: time -> set_number: the time stored, which is the first free one from there */
    SHEAF_OP_LOG_APPEND = 48,
    /* arguments {"from"?, "to"?, "limit"}: half-open -> set_rows by time, which is in `number` */
    SHEAF_OP_LOG_RANGE = 49,

    /* key, item: an object; bytes: its vector as native 32-bit floats, or absent -> set_number: 1
     */
    SHEAF_OP_INDEX = 52,
    /* Searches -> set_rows with key, value and score, best first. */
    SHEAF_OP_SEARCH_TEXT = 53,  /* arguments {"text", "limit", "syntax": "plain" or "fts5"} */
    SHEAF_OP_SEARCH_FUZZY = 54, /* arguments {"text", "limit"} */
    SHEAF_OP_SEARCH_VECTOR = 55 /* bytes; arguments {"metric": "cosine", "dot" or "l2", "limit"} */
};

/* Checks. With an empty collection it asks about the entry itself, and must touch no backend. With
 * a collection it probes the live backend, by reads only. The answer is
 *   {"findings": [{"level": "ok", "text": "..."}], "collections": ["todos"]}
 * "level" is ok, note or problem, and "text" may have several lines. "collections" is optional, and
 * only for the entry's answer: further names that its options describe. */
enum { SHEAF_OP_CHECK = 56 /* -> set_item */ };

#endif
