/* Has no defect. It answers for the keys that start with its `prefix`, and leaves the others. */
#include "tiny.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct Owner {
    Tiny tiny;
    char prefix;
} Owner;

static void run(void* data, sheaf_call call) {
    const Owner* owner = data;
    const sheaf_host* host = owner->tiny.host;
    const size_t count = host->call->count(call);
    for (size_t index = 0; index < count; ++index) {
        const sheaf_str key = host->op->key(call, index);
        if (key.size > 0 && key.data[0] == owner->prefix) {
            char item[128];
            snprintf(item, sizeof item, "{\"id\":\"%.*s\",\"by\":\"%c\",\"offered\":%d}",
                     (int)key.size, key.data, owner->prefix, (int)count);
            host->result->set_item(call, index, text(item), (sheaf_str){0});
        }
    }
    host->call->finish(call);
}

static sheaf_status create(const sheaf_host* host, sheaf_setup* setup, void** instance) {
    const sheaf_str prefix =
        host->json_string(host->json_find(host->setup->options(setup), text("prefix")));
    if (prefix.size != 1) {
        host->setup->fail(setup, text("/prefix"), text("it must be one letter"));
        return SHEAF_INVALID;
    }
    Owner* owner = malloc(sizeof *owner);
    if (owner == NULL) {
        return SHEAF_INVALID;
    }
    owner->prefix = prefix.data[0];
    *instance = owner;
    return start(&owner->tiny, host, setup, run);
}

TINY_EXPORT(
    TINY_HEAD, .create = create, .destroy = free,
    .options_schema = "{\"properties\":{\"prefix\":{\"type\":\"string\",\"default\":\"a\"}}}")
