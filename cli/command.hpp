// What a subcommand is made of. To add one, list it in commands/all.hpp.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace sheaf::cli {

enum class Exit : std::uint8_t {
    success = 0,
    /// Some operation failed.
    failed = 1,
    /// Usage, the config, plugin loading or an unreadable input.
    fatal = 2,
};

/// An option such as "-c,--config", or without dashes a positional argument.
struct Argument {
    /// A bool makes a flag. A number must be at least 1. A vector takes names between commas,
    /// or as a positional argument, all the remaining words.
    using Target =
        std::variant<bool*, std::string*, std::optional<std::size_t>*, std::vector<std::string>*>;

    std::string names;
    Target target;
    std::string help;
    /// What stands for its value in the help, such as "FILE".
    std::string value{};
    bool required = false;
    /// If not empty, the values that it may have.
    std::vector<std::string> choices{};
    /// The names of options without which, or with which, it may not be given.
    std::vector<std::string> needs{};
    std::vector<std::string> excludes{};
    /// For an option with a vector: it may be given several times, and each value is kept whole.
    bool repeats = false;
};

struct Usage {
    std::string name;
    std::string summary;
    std::vector<Argument> arguments;
    /// Shown at the end of its help.
    std::string example{};
    /// Its arguments may be secrets, so no message about wrong usage quotes one.
    bool takes_secrets = false;
};

class Command {
public:
    Command() = default;
    Command(const Command&) = delete;
    Command& operator=(const Command&) = delete;
    virtual ~Command() = default;

    /// The arguments' targets are members of this command, and are set before `run`.
    virtual Usage usage() = 0;
    /// A FatalError that it throws ends the process as `fatal`, any other exception as `failed`.
    virtual Exit run() = 0;
};

}  // namespace sheaf::cli
