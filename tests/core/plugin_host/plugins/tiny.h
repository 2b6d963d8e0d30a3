/* What the tiny plugins share, so that each file shows nothing but its defect. */
#ifndef TINY_H
#define TINY_H

#include <sheaf/plugin.h>

#include <string.h>

/* Exports a descriptor with these members. */
#define TINY_EXPORT(...)                                                            \
    SHEAF_PLUGIN_EXPORT const sheaf_plugin* sheaf_plugin_entry(uint32_t host_abi) { \
        static const sheaf_plugin plugin = {__VA_ARGS__};                           \
        (void)host_abi;                                                             \
        return &plugin;                                                             \
    }

#define TINY_NAMES .name = "tiny", .version = "1"
#define TINY_HEAD .size = sizeof(sheaf_plugin), .abi_version = SHEAF_ABI_VERSION, TINY_NAMES

/* Exports a plugin of one `batch` hook. Only one store may use it at a time. */
#define TINY_HOOK(run)                                                                        \
    static sheaf_status create(const sheaf_host* host, sheaf_setup* setup, void** instance) { \
        static Tiny tiny;                                                                     \
        *instance = &tiny;                                                                    \
        return start(&tiny, host, setup, run);                                                \
    }                                                                                         \
    TINY_EXPORT(TINY_HEAD, .create = create)

typedef struct Tiny {
    const sheaf_host* host;
    sheaf_logger* logger;
    sheaf_call held;
} Tiny;

static inline sheaf_str text(const char* characters) {
    return (sheaf_str){characters, strlen(characters)};
}

/* Registers the `batch` hook, whose data is `tiny`. */
static inline sheaf_status start(Tiny* tiny, const sheaf_host* host, sheaf_setup* setup,
                                 void (*run)(void*, sheaf_call)) {
    const sheaf_hook hook = {
        .size = sizeof hook, .kind = SHEAF_HOOK_BATCH, .run = run, .data = tiny};
    *tiny = (Tiny){host, host->setup->logger(setup), 0};
    return host->setup->add_hook(setup, &hook);
}

static inline sheaf_status answer(const Tiny* tiny, sheaf_call call, const char* item) {
    return tiny->host->result->set_item(call, 0, text(item), (sheaf_str){0});
}

/* Tells the test what the host replied. */
static inline void report(const Tiny* tiny, sheaf_status status) {
    static const char* const names[] = {"ok", "late", "finished", "invalid"};
    tiny->host->log(tiny->logger, SHEAF_LOG_ERROR, text(names[status]));
}

#endif
