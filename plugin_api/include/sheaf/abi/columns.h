/* Columns: a plugin declares the types of a collection's fields, where its backend has them.
 *
 * A host needs them to read untyped text, such as CSV, into the right values. It sends one
 * SHEAF_OP_COLUMNS to the SHEAF_HOOK_COLUMNS of the collection's owner, which answers with
 * set_item:
 *
 *   {"columns": [{"name": "id", "type": "number", "nullable": false},
 *                {"name": "boss", "type": "number", "nullable": true,
 *                 "references": [{"boss": "id"}]}]}
 *
 * A collection without fixed columns has an empty array.
 *
 * - "type" is what items usually hold in that field: "string", "number", "boolean", "json" for any
 *   JSON value, or "any" for a string or a number. A host reads a type it does not know as "any".
 * - "nullable" says whether the field may be null.
 * - "generated" is optional, and true if the backend computes the field.
 * - "references" is optional. It lists the foreign keys into the same collection that start with
 *   this column. Each maps its columns to those that they refer to. Unless one of the values is
 *   null, some record must have them all. */
#ifndef SHEAF_ABI_COLUMNS_H
#define SHEAF_ABI_COLUMNS_H

/* A sheaf_hook_kind, which a host of release 1 refuses. */
enum { SHEAF_HOOK_COLUMNS = 41 };

/* A sheaf_op_type. Its inputs are the collection and its key field. */
enum { SHEAF_OP_COLUMNS = 57 };

#endif
