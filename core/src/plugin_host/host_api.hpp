// The host's side of the plugin ABI.
#pragma once

#include <sheaf/plugin.h>

namespace sheaf::detail {

extern const sheaf_host host_api;
extern const sheaf_op_api op_api;
extern const sheaf_result_api result_api;

}  // namespace sheaf::detail
