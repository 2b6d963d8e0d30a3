/* Fails to start after it has registered a hook. Neither that nor `destroy` may ever run. */
#include "tiny.h"

#include <stdlib.h>

static void run(void* data, sheaf_call call) {
    (void)data;
    (void)call;
    abort();
}

static void destroy(void* instance) {
    run(instance, 0);
}

static sheaf_status create(const sheaf_host* host, sheaf_setup* setup, void** instance) {
    static Tiny tiny;
    *instance = &tiny;
    start(&tiny, host, setup, run);
    host->setup->fail(setup, (sheaf_str){0}, text("the licence server is down"));
    return SHEAF_INVALID;
}

TINY_EXPORT(TINY_HEAD, .create = create, .destroy = destroy)
