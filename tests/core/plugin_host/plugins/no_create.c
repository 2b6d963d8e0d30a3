/* Has no way to make an instance. */
#include "tiny.h"

TINY_EXPORT(TINY_HEAD)
