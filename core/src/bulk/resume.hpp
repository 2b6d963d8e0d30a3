// Running the durable effects that were left unfinished.
#pragma once

#include "bulk/errand.hpp"

#include <sheaf/effects.hpp>

namespace sheaf::detail {

Flow<ResumeResult> resume_effects(Errand& errand, ResumeOptions options);

}  // namespace sheaf::detail
