/* Forgets its name. */
#include "tiny.h"

TINY_EXPORT(.size = sizeof(sheaf_plugin), .abi_version = SHEAF_ABI_VERSION)
