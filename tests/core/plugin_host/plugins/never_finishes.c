/* Forgets every call. */
#include "tiny.h"

static void run(void* data, sheaf_call call) {
    (void)data;
    (void)call;
}

TINY_HOOK(run)
