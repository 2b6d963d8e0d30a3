/* Linked records: a plugin declares whether its records can depend on each other.
 *
 * Records are linked if a write to one can change another, or the outcome of a write to another:
 * through a unique index, a foreign key, a cascade or a trigger. The host then keeps each thread's
 * calls on all linked collections of the instance in order, and a write to any of them drops all of
 * them from the cache. Records for which nothing is declared count as independent. */
#ifndef SHEAF_ABI_LINKS_H
#define SHEAF_ABI_LINKS_H

#include <sheaf/abi/base.h>
#include <sheaf/abi/setup.h>

typedef struct sheaf_links sheaf_links;

typedef struct sheaf_links_api {
    size_t size;

    /* [create] The instance's handle. It is the host's, and lives until `destroy` returns. */
    sheaf_links* (*of)(sheaf_setup* setup);
    /* [any] `linked` is 1 or 0. If `collection` is absent, it holds for every collection that has
     * no declaration of its own. A later declaration replaces an earlier one, for calls made after
     * it. So a plugin that must ask its backend declares 1 first, and 0 once it knows better. */
    sheaf_status (*set_linked)(sheaf_links* links, sheaf_str collection, int32_t linked);
} sheaf_links_api;

#endif
