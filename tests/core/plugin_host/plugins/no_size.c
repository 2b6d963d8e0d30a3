/* Forgets the size of its descriptor. */
#include "tiny.h"

TINY_EXPORT(.abi_version = SHEAF_ABI_VERSION, TINY_NAMES)
