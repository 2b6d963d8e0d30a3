/* Built for an ABI that is yet to come. */
#include "tiny.h"

TINY_EXPORT(.size = sizeof(sheaf_plugin), .abi_version = SHEAF_ABI_VERSION + 1, TINY_NAMES)
