/* Keeps every other call, and answers it only when the next one comes. */
#include "tiny.h"

static void run(void* data, sheaf_call call) {
    Tiny* tiny = data;
    const sheaf_host* host = tiny->host;
    if (tiny->held == 0) {
        tiny->held = call;
        return;
    }
    host->log(tiny->logger, SHEAF_LOG_ERROR, host->op->key(tiny->held, 0));
    report(tiny, answer(tiny, tiny->held, "{\"id\":\"a\"}"));
    report(tiny, host->call->finish(tiny->held));
    tiny->held = 0;
    answer(tiny, call, "{\"id\":\"b\"}");
    host->call->finish(call);
}

TINY_HOOK(run)
