/* Misspells its entry symbol. */
#include "tiny.h"

SHEAF_PLUGIN_EXPORT int sheaf_plugin_enter(void) {
    return 0;
}
