/* Keeps the records of one tenant in memory, and lets every other tenant fall through to the next
 * plugin. A tenant is a group, so a call is either all ours or not ours at all. */
#include <sheaf/plugin.h>

#include <stdlib.h>
#include <string.h>

/* One allocation: the three texts follow the struct. */
struct Record {
    struct Record* next;
    sheaf_str collection;
    sheaf_str key;
    sheaf_str item;
};
typedef struct Record Record;

typedef struct {
    const sheaf_host* host;
    Record* records;
    sheaf_str tenant;
} Plugin;

static const sheaf_str absent = {NULL, 0};

static sheaf_str text(const char* literal) {
    return (sheaf_str){literal, strlen(literal)};
}

static int same(sheaf_str a, sheaf_str b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

/* Copies `from` to `*room`, and moves that on. */
static sheaf_str keep(sheaf_str from, char** room) {
    const sheaf_str copy = {memcpy(*room, from.data, from.size), from.size};
    *room += from.size;
    return copy;
}

/* The link that points to the record, or else the null one at the end of the list. */
static Record** link_to(Plugin* self, sheaf_str collection, sheaf_str key) {
    Record** link = &self->records;
    while (*link && !(same((*link)->collection, collection) && same((*link)->key, key))) {
        link = &(*link)->next;
    }
    return link;
}

static void erase(Record** link) {
    Record* record = *link;
    if (record) {
        *link = record->next;
        free(record);
    }
}

static void store(const sheaf_host* host, sheaf_call call, size_t i, Record** link,
                  sheaf_str item) {
    const sheaf_str collection = host->op->collection(call, i);
    const sheaf_str key = host->op->key(call, i);
    Record* record = malloc(sizeof *record + collection.size + key.size + item.size);
    if (!record) {
        host->result->set_error(call, i, SHEAF_ERROR_OVERLOADED, text("out of memory"));
        return;
    }
    char* room = (char*)(record + 1);
    record->collection = keep(collection, &room);
    record->key = keep(key, &room);
    record->item = keep(item, &room);
    erase(link);
    record->next = *link;
    *link = record;
    host->result->set_item(call, i, record->item, absent);
}

/* The host filters, sorts and pages what it is handed. */
static void query(const Plugin* self, sheaf_call call, size_t i) {
    const sheaf_host* host = self->host;
    size_t count = 0;
    for (const Record* record = self->records; record; record = record->next) {
        ++count;
    }
    sheaf_str* items = calloc(count + 1, sizeof *items);
    if (!items) {
        host->result->set_error(call, i, SHEAF_ERROR_OVERLOADED, text("out of memory"));
        return;
    }
    count = 0;
    for (const Record* record = self->records; record; record = record->next) {
        if (same(record->collection, host->op->collection(call, i))) {
            items[count++] = record->item;
        }
    }
    host->result->select_items(call, i, items, count, absent);
    free(items);
}

static void serve(Plugin* self, sheaf_call call, size_t i) {
    const sheaf_op_api* op = self->host->op;
    const sheaf_result_api* result = self->host->result;
    const sheaf_op_type type = op->type(call, i);
    Record** link = link_to(self, op->collection(call, i), op->key(call, i));

    if (type == SHEAF_OP_QUERY || type == SHEAF_OP_FIND_ALL_BY) {
        query(self, call, i);
    } else if (type == SHEAF_OP_FIND) {
        result->set_item(call, i, *link ? (*link)->item : absent, absent);
    } else if (type == SHEAF_OP_REMOVE) {
        erase(link);
        result->set_item(call, i, absent, absent);
    } else if (type == SHEAF_OP_CREATE && *link) {
        result->set_error(call, i, SHEAF_ERROR_CONFLICT, text("the key is taken"));
    } else if (type == SHEAF_OP_UPDATE && !*link) {
        result->set_error(call, i, SHEAF_ERROR_NOT_FOUND, text("there is no such record"));
    } else if (type == SHEAF_OP_UPDATE) {
        sheaf_str out = absent;
        const sheaf_error_code error = op->apply(call, i, (*link)->item, &out);
        if (error) {
            result->set_error(call, i, error, out);
        } else {
            store(self->host, call, i, link, out);
        }
    } else if ((type == SHEAF_OP_CREATE || type == SHEAF_OP_UPSERT) && op->key(call, i).data) {
        store(self->host, call, i, link, op->item(call, i));
    } else {
        /* Falling through would scatter this tenant's records over two backends. */
        result->set_error(call, i, SHEAF_ERROR_UNSUPPORTED, text("this plugin needs a key"));
    }
}

static void on_batch(void* data, sheaf_call call) {
    Plugin* self = data;
    const sheaf_call_api* api = self->host->call;
    if (same(api->group(call), self->tenant)) {
        for (size_t i = 0; i < api->count(call); ++i) {
            serve(self, call, i);
        }
    }
    api->finish(call);
}

/* For the same reason, its bulks are refused. */
static void on_bulk(void* data, sheaf_call call) {
    const Plugin* self = data;
    const sheaf_call_api* api = self->host->call;
    if (same(api->group(call), self->tenant)) {
        api->fail(call, SHEAF_ERROR_UNSUPPORTED, text("this plugin takes no bulks"));
    }
    api->finish(call);
}

static sheaf_status create(const sheaf_host* host, sheaf_setup* setup, void** instance) {
    const sheaf_str options = host->setup->options(setup);
    const sheaf_str tenant = host->json_string(host->json_find(options, text("tenant")));
    Plugin* self = malloc(sizeof *self + tenant.size);
    if (!self) {
        host->setup->fail(setup, absent, text("out of memory"));
        return SHEAF_INVALID;
    }
    char* room = (char*)(self + 1);
    *self = (Plugin){host, NULL, keep(tenant, &room)};

    /* Every hook at which an operation can begin its way, so that no later plugin comes first. */
    for (sheaf_hook_kind kind = SHEAF_HOOK_BATCH; kind <= SHEAF_HOOK_DELETE_MANY; ++kind) {
        const sheaf_hook hook = {sizeof hook, kind, SHEAF_HOOK_ORDERED, absent, on_batch, self};
        host->setup->add_hook(setup, &hook);
    }
    const sheaf_hook bulk = {sizeof bulk, SHEAF_HOOK_EXECUTE_BULK, 0, absent, on_bulk, self};
    host->setup->add_hook(setup, &bulk);
    *instance = self;
    return SHEAF_OK;
}

static void destroy(void* instance) {
    Plugin* self = instance;
    while (self->records) {
        erase(&self->records);
    }
    free(self);
}

SHEAF_PLUGIN_EXPORT const sheaf_plugin* sheaf_plugin_entry(uint32_t host_abi_version) {
    static const sheaf_plugin plugin = {
        .size = sizeof plugin,
        .abi_version = SHEAF_ABI_VERSION,
        .name = "tenant",
        .version = "1.0.0",
        .options_schema =
            "{\"type\": \"object\", \"required\": [\"tenant\"],"
            " \"properties\": {\"tenant\": {\"type\": \"string\"}}}",
        .create = create,
        .destroy = destroy,
    };
    return host_abi_version >= SHEAF_ABI_VERSION ? &plugin : NULL;
}
