/* Fails to start, and does not say why. */
#include "tiny.h"

static sheaf_status create(const sheaf_host* host, sheaf_setup* setup, void** instance) {
    (void)host;
    (void)setup;
    (void)instance;
    return SHEAF_INVALID;
}

TINY_EXPORT(TINY_HEAD, .create = create)
