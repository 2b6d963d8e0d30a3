/* Declines every host. */
#include "tiny.h"

SHEAF_PLUGIN_EXPORT const sheaf_plugin* sheaf_plugin_entry(uint32_t host_abi) {
    (void)host_abi;
    return NULL;
}
