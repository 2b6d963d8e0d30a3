/* Calls a function that nothing defines, but only in its hook. */
#include "tiny.h"

void nowhere_defined(void* data, sheaf_call call);

static void run(void* data, sheaf_call call) {
    nowhere_defined(data, call);
}

TINY_HOOK(run)
