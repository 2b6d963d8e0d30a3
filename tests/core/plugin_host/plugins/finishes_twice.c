/* Answers twice, finishes twice, and answers once more. */
#include "tiny.h"

static void run(void* data, sheaf_call call) {
    const Tiny* tiny = data;
    report(tiny, answer(tiny, call, "{\"id\":\"a\",\"n\":1}"));
    report(tiny, answer(tiny, call, "{\"id\":\"a\",\"n\":2}"));
    report(tiny, tiny->host->call->finish(call));
    report(tiny, tiny->host->call->finish(call));
    report(tiny, answer(tiny, call, "{\"id\":\"a\",\"n\":3}"));
}

TINY_HOOK(run)
