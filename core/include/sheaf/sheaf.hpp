// The host API, without the parts that need another library: <sheaf/asio.hpp> and
// <sheaf/nlohmann.hpp>.
#pragma once

#include <sheaf/bulk.hpp>
#include <sheaf/plugin.hpp>
#include <sheaf/store.hpp>
#include <sheaf/structures.hpp>
#include <sheaf/typed.hpp>
#include <sheaf/when_all.hpp>
