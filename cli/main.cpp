// From the command line to an exit status. No other file includes CLI11, which is slow to compile.
#include "commands/all.hpp"
#include "io/files.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <sheaf/store.hpp>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <charconv>
#include <map>

namespace sheaf::cli {
namespace {

std::size_t read_count(const std::string& names, const std::string& text) {
    std::size_t count = 0;
    const char* end = text.data() + text.size();
    if (std::from_chars(text.data(), end, count).ptr != end || count == 0) {
        throw CLI::ValidationError(names, excerpt(text) + " is not a whole number above 0");
    }
    return count;
}

void store_value(const Argument& argument, const std::string& text) {
    const std::vector<std::string_view> choices(argument.choices.begin(), argument.choices.end());
    if (!choices.empty() && std::find(choices.begin(), choices.end(), text) == choices.end()) {
        throw CLI::ValidationError(argument.names,
                                   excerpt(text) + " is unknown; " + suggest(text, choices));
    }
    if (auto* const* string = std::get_if<std::string*>(&argument.target)) {
        **string = text;
    } else if (auto* const* list = std::get_if<std::vector<std::string>*>(&argument.target)) {
        **list = CLI::detail::split(text, ',');
    } else {
        *std::get<std::optional<std::size_t>*>(argument.target) = read_count(argument.names, text);
    }
}

/// Starts the usage line with "Usage:", which newer releases of CLI11 leave out.
class HelpFormatter final : public CLI::Formatter {
public:
    std::string make_usage(const CLI::App* app, std::string name) const override {
        const auto line = Formatter::make_usage(app, name);
        return "Usage: " + line.substr(line.find(name));
    }
};

CLI::Option* declare(CLI::App& app, const Argument& argument) {
    if (auto* const* flag = std::get_if<bool*>(&argument.target)) {
        return app.add_flag_callback(
            argument.names, [target = *flag] { *target = true; }, argument.help);
    }
    if (auto* const* list = std::get_if<std::vector<std::string>*>(&argument.target);
        list != nullptr && (argument.repeats || !argument.names.starts_with('-'))) {
        const auto store_all = [target = *list](const CLI::results_t& values) {
            *target = values;
            return true;
        };
        auto* option = app.add_option(argument.names, CLI::callback_t(store_all), argument.help);
        return argument.repeats ? option->type_name(argument.value)->take_all()
                                : option->expected(1, -1)->allow_extra_args();
    }
    auto* option =
        app.add_option(argument.names, CLI::callback_t([argument](const CLI::results_t& values) {
                           store_value(argument, values.front());
                           return true;
                       }),
                       argument.help);
    option->type_name(argument.choices.empty() ? argument.value
                                               : CLI::detail::join(argument.choices, "|"));
    return option->required(argument.required);
}

CLI::App* declare(CLI::App& app, const Usage& usage) {
    auto* subcommand = app.add_subcommand(usage.name, usage.summary)->footer(usage.example);
    for (const auto& argument : usage.arguments) {
        auto* option = declare(*subcommand, argument);
        for (const auto& name : argument.needs) {
            option->needs(name);
        }
        for (const auto& name : argument.excludes) {
            option->excludes(name);
        }
    }
    return subcommand;
}

/// CLI11 only says that a subcommand is required where one is misspelt.
void require_known_command(const CLI::App& app, const std::string& word) {
    std::vector<std::string_view> names;
    for (const auto* subcommand : app.get_subcommands({})) {
        names.emplace_back(subcommand->get_name());
    }
    if (!word.starts_with('-') && std::find(names.begin(), names.end(), word) == names.end()) {
        throw FatalError("unknown command " + excerpt(word) + "; " + suggest(word, names));
    }
}

Exit dispatch(const std::vector<std::string>& args) {
    CLI::App app("Sheaf turns many small data calls into few round trips.", "sheaf");
    app.set_version_flag("--version", "sheaf " + std::string(version()), "Print the version");
    app.require_subcommand(1);
    app.allow_windows_style_options(false);
    app.formatter(std::make_shared<HelpFormatter>());
    app.get_formatter()->column_width(32);

    std::map<const CLI::App*, std::unique_ptr<Command>> commands;
    for (auto* make : all_commands) {
        auto command = make();
        const auto* subcommand = declare(app, command->usage());
        commands[subcommand] = std::move(command);
    }
    app.footer(
        "Exit status: 0 if all succeeded, 1 if some operation failed, and 2 for wrong\n"
        "usage, a bad config, a plugin that does not load or an unreadable input.");

    if (args.empty()) {
        print_message(app.help());
        return Exit::fatal;
    }
    require_known_command(app, args.front());
    try {
        app.parse(std::vector(args.rbegin(), args.rend()));
    } catch (const CLI::Success& request) {
        app.exit(request);
        return Exit::success;
    } catch (const CLI::ParseError& error) {
        const auto chosen = app.get_subcommands();
        const bool conceals = !chosen.empty() &&
                              commands.at(chosen.front())->usage().takes_secrets &&
                              dynamic_cast<const CLI::ExtrasError*>(&error) != nullptr;
        const std::string message = conceals ? "there is an unknown option, or an argument too "
                                               "many; put a value that has spaces in quotes"
                                             : error.what();
        throw FatalError(message + "\nSee sheaf " +
                         (chosen.empty() ? "" : chosen.front()->get_name() + " ") + "--help.");
    }
    return commands.at(app.get_subcommands().front())->run();
}

int run_process(const std::vector<std::string>& args) {
    try {
        prepare_standard_streams();
        return static_cast<int>(dispatch(args));
    } catch (const FatalError& error) {
        print_diagnostic(error.what());
        return static_cast<int>(Exit::fatal);
    } catch (const std::exception& error) {
        print_diagnostic(describe(error));
        return static_cast<int>(Exit::failed);
    }
}

}  // namespace
}  // namespace sheaf::cli

#ifdef _WIN32
int wmain(int count, wchar_t** arguments) {
    std::vector<std::string> args;
    for (int i = 1; i < count; ++i) {
        args.push_back(sheaf::cli::to_utf8(arguments[i]));
    }
    return sheaf::cli::run_process(args);
}
#else
int main(int count, char** arguments) {
    return sheaf::cli::run_process({arguments + 1, arguments + count});
}
#endif
