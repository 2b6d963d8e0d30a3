/* A plugin of the first release, which every later host must load. Never edit it.
 * It answers a find with what the host's tables told it, and other operations in the simplest way
 * that uses each kind of result. */
#include "abi1.h"

#include <stdio.h>
#include <string.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

#define SHOW(text) (int)(text).size, (text).data

static const sheaf_host* host;
static const sheaf_str absent = {NULL, 0};

static sheaf_str text(const char* literal) {
    return (sheaf_str){literal, strlen(literal)};
}

static void describe(sheaf_call call, size_t i) {
    const sheaf_op_api* op = host->op;
    const sheaf_str field = op->key_field(call, i);
    const sheaf_str key = op->key(call, i);
    const sheaf_str collection = op->collection(call, i);
    const sheaf_str group = host->call->group(call);
    const sheaf_str note = op->meta(call, i, text("note"));
    const sheaf_str page = host->json_find(op->params(call, i), text("page.size"));
    char item[512];
    snprintf(item, sizeof item,
             "{\"%.*s\":\"%.*s\",\"seen\":\"%.*s %.*s %.*s %.*s integer=%d of=%d in_time=%d\"}",
             SHOW(field), SHOW(key), SHOW(collection), SHOW(group), SHOW(note), SHOW(page),
             (int)op->key_is_integer(call, i), (int)host->call->count(call),
             host->call->time_left(call) > 0);
    host->result->set_item(call, i, text(item), absent);
}

static void serve(sheaf_call call, size_t i) {
    const sheaf_result_api* result = host->result;
    const sheaf_str items[] = {text("{\"id\":\"b\",\"n\":2}"), text("{\"id\":\"a\",\"n\":1}")};
    const sheaf_row row = {host->op->key(call, i), text("{}"), {"a\0b", 3}, 3, 0};
    sheaf_str changed = absent;
    switch (host->op->type(call, i)) {
        case SHEAF_OP_FIND: describe(call, i); break;
        case SHEAF_OP_QUERY: result->select_items(call, i, items, 2, absent); break;
        case SHEAF_OP_UPSERT: result->set_item(call, i, host->op->item(call, i), absent); break;
        case SHEAF_OP_UPDATE:
            host->op->apply(call, i, items[1], &changed);
            result->set_item(call, i, changed, absent);
            break;
        case SHEAF_OP_GET: result->set_rows(call, i, &row, 1); break;
        case SHEAF_OP_SIZE: result->set_number(call, i, 42); break;
        default: result->set_error(call, i, SHEAF_ERROR_CONFLICT, text("from ABI 1"));
    }
}

static void run(void* data, sheaf_call call) {
    (void)data;
    for (size_t i = 0; i < host->call->count(call); ++i) {
        serve(call, i);
    }
    host->call->finish(call);
}

static sheaf_status create(const sheaf_host* given, sheaf_setup* setup, void** instance) {
    host = given;
    *instance = NULL;
    const sheaf_str greeting = host->json_find(host->setup->options(setup), text("greeting"));
    host->log(host->setup->logger(setup), SHEAF_LOG_WARNING, host->json_string(greeting));
    sheaf_hook hook = {sizeof hook, SHEAF_HOOK_BATCH, SHEAF_HOOK_ORDERED, absent, run, NULL};
    host->setup->add_hook(setup, &hook);
    hook.kind = SHEAF_HOOK_STRUCTURE;
    hook.flags = SHEAF_HOOK_BLOCKING;
    return host->setup->add_hook(setup, &hook);
}

EXPORT const sheaf_plugin* sheaf_plugin_entry(uint32_t host_abi_version) {
    static const sheaf_plugin plugin = {sizeof plugin, 1, "abi1", "1.0.0", NULL, create, NULL};
    return host_abi_version >= 1 ? &plugin : NULL;
}
