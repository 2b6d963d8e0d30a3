// The subcommands.
#pragma once

#include "command.hpp"

#include <array>
#include <memory>

namespace sheaf::cli {

using MakeCommand = std::unique_ptr<Command>();

MakeCommand make_init, make_run, make_check, make_bulk, make_resume, make_import, make_export,
    make_search, make_conform;

/// In the order of the help.
inline constexpr std::array all_commands{
    make_init,   make_run,    make_check,  make_bulk,    make_resume,
    make_import, make_export, make_search, make_conform,
};

}  // namespace sheaf::cli
