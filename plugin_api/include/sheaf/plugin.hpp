// The C++ SDK for plugins: header-only, over the C ABI of <sheaf/plugin.h>.
//
// This is what every plugin needs. Include the other headers of <sheaf/sdk/> where you use them.
#pragma once

#include <sheaf/error.hpp>
#include <sheaf/json.hpp>
#include <sheaf/kinds.hpp>
#include <sheaf/sdk/call.hpp>
#include <sheaf/sdk/descriptor.hpp>
#include <sheaf/sdk/operation.hpp>
#include <sheaf/sdk/query.hpp>
#include <sheaf/sdk/setup.hpp>
