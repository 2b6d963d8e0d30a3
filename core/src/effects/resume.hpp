// Running the durable effects that were left unfinished.
#pragma once

#include "bulk/async_operation.hpp"

#include <sheaf/effects.hpp>

namespace sheaf::detail {

Task<ResumeResult> resume_effects(AsyncOperation& operation, ResumeOptions options);

}  // namespace sheaf::detail
