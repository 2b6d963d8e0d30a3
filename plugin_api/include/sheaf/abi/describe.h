/* Describing a backend: a plugin looks at a URL or a file, and says how to configure it.
 *
 * This is what `sheaf init` asks. There is no configuration and no instance yet, and the plugin
 * must leave the backend as it is. A description is a JSON object; each member is optional:
 *
 *   {"options":     {"path": "app.db", "tables": {"users": "users", "logs": "logs"}},
 *    "collections": {"users": {"key": "user_id"}},
 *    "comments":    [{"above": "/options/path", "text": "..."},
 *                    {"inside": "/options/tables", "text": "..."},
 *                    {"suggestion": "/options/tables/logs", "text": "..."}]}
 *
 * - `options` are the entry's, as a user would write them, in the order to write them in. The host
 *   adds those that the user gave, and keeps secrets out of the file. An option of the format
 *   "path" is absolute or relative to the working directory; the host makes it fit the file.
 * - `collections` names each collection that is mapped, with its top-level settings or with {}.
 * - A comment names its place by a JSON Pointer into the description. `above` puts it above a
 *   member of a map. `inside` puts it at the end of a map; the pointer "" means the file's head.
 *   `suggestion` has the member written commented out, with the text above it as the reason. */
#ifndef SHEAF_ABI_DESCRIBE_H
#define SHEAF_ABI_DESCRIBE_H

#include <sheaf/abi/base.h>
#include <sheaf/abi/setup.h>

/* It is the host's. It and all that it holds live until sheaf_plugin.describe returns. */
typedef struct sheaf_describe_request sheaf_describe_request;
struct sheaf_describe_request {
    size_t size;

    /* A URL, or a path that is absolute or relative to the working directory, in UTF-8. */
    sheaf_str source;
    /* The options that the user gave, as a JSON object. They are checked and completed as for
     * `create`, except that a required one may be missing. */
    sheaf_str options;
    /* For sheaf_host.log. */
    sheaf_logger* logger;

    /* Call one of these two, on the thread of `describe`; the first call wins. To call neither
     * means that the source is not for this plugin. */
    void (*answer)(sheaf_describe_request* request, sheaf_str description);
    /* The source is for this plugin, but cannot be described. If an option is at fault, `option`
     * is its JSON Pointer, such as "/url". Otherwise it is absent. */
    void (*fail)(sheaf_describe_request* request, sheaf_str option, sheaf_str message);
};

#endif
