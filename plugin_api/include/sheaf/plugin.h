/* The Sheaf plugin ABI, in plain C11. A plugin includes this header and links nothing.
 *
 * Rules that hold everywhere:
 * - A table or descriptor starts with its own size in bytes and only ever grows at its end.
 * - Numbers named by an enum are passed as fixed-width integers and never change their meaning.
 * - The host copies whatever it is handed before the function returns.
 * - No exception, panic or longjmp may cross a function of this ABI.
 *
 * Thread tags: [any] any thread, also several at once. [create] only inside sheaf_plugin.create,
 * on its thread. [loop] the store's loop, which runs one thing at a time and must never wait. */
#ifndef SHEAF_PLUGIN_H
#define SHEAF_PLUGIN_H

#include <sheaf/abi/base.h>
#include <sheaf/abi/call.h>
#include <sheaf/abi/columns.h>
#include <sheaf/abi/describe.h>
#include <sheaf/abi/descriptor.h>
#include <sheaf/abi/hook.h>
#include <sheaf/abi/host.h>
#include <sheaf/abi/links.h>
#include <sheaf/abi/op.h>
#include <sheaf/abi/op_type.h>
#include <sheaf/abi/result.h>
#include <sheaf/abi/setup.h>

#endif
