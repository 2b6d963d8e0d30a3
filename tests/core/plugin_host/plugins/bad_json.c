/* Answers with text that is no JSON. */
#include "tiny.h"

static void run(void* data, sheaf_call call) {
    const Tiny* tiny = data;
    report(tiny, answer(tiny, call, "{id: a}"));
    tiny->host->call->finish(call);
}

TINY_HOOK(run)
