// sheaf init: writes a config from what a plugin finds at a URL or in a file.
#include "commands/all.hpp"
#include "init/new_config.hpp"
#include "init/user_options.hpp"
#include "init/variables.hpp"
#include "io/atomic_file.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace sheaf::cli {
namespace {

constexpr std::size_t most_names_shown = 12;

/// Whether every shell takes the text for one word, and Sheaf does not take it for an option.
bool is_shell_word(std::string_view text) {
    return !text.empty() && !text.starts_with('-') &&
           lower_case(text).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-./") ==
               std::string::npos;
}

std::string shown_word(std::string_view text) {
    return is_shell_word(text) ? std::string(text) : quote(text);
}

std::string init_summary(const NewConfig& config, const std::string& plugin,
                         const std::string& file) {
    const auto& names = config.collections;
    auto text = fmt::format("{}{} maps {}", file == "-" ? "" : "wrote " + file + ": ", plugin,
                            format_count(names.size(), "collection"));
    for (std::size_t at = 0; at < std::min(names.size(), most_names_shown); ++at) {
        text += (at == 0 ? ": " : ", ") + shown_word(names[at]);
    }
    if (names.size() > most_names_shown) {
        text += fmt::format(" and {} more", names.size() - most_names_shown);
    }
    if (config.notes + config.suggestions > 0) {
        text += fmt::format("\nread its comments: {} and {}", format_count(config.notes, "note"),
                            format_count(config.suggestions, "suggestion"));
    }
    if (!config.variables.empty()) {
        text += "\nsecrets are not written, so set these environment variables:";
    }
    for (const auto& variable : config.variables) {
        text += fmt::format("\n  {}: {}", variable.name, variable.meaning);
    }
    const auto name = file == "-" ? "FILE" : shown_word(file);
    text += fmt::format("\nnext:\n  sheaf check -c {}", name);
    if (const auto first = std::ranges::find_if(names, is_shell_word); first != names.end()) {
        text += fmt::format("\n  sheaf export -c {} {}", name, *first);
    }
    return text;
}

class Init final : public Command {
public:
    Usage usage() override {
        return {
            .name = "init",
            .summary = "Write a config for the backend at a URL or in a file",
            .arguments = {{"SOURCE", &source_, "A URL, or a file such as a database", "", true},
                          {"-o,--output", &output_,
                           "Where to write it, or - for standard output; sheaf.yaml by default",
                           "FILE"},
                          {"--force", &force_, "Replace that file if it exists"},
                          {"--plugin", &plugin_, "Ask only this plugin: a name or a path", "NAME"},
                          {.names = "--option",
                           .target = &options_,
                           .help = "An option of the plugin; may be repeated",
                           .value = "NAME=VALUE",
                           .repeats = true},
                          {.names = "--header",
                           .target = &headers_,
                           .help = "Short for --option headers.Name=value",
                           .value = "'Name: value'",
                           .repeats = true}},
            .example =
                "Examples:\n  sheaf init app.db\n  sheaf init https://example.com/graphql "
                "--header 'Authorization: Bearer ${TOKEN}'",
            .takes_secrets = true};
    }

    Exit run() override {
        const InitRequest request{source_, read_user_options(options_, headers_), plugin_};
        check_output();
        auto claim = offer_source(request);
        const auto plugin = claim.plugin;
        const auto config = make_config(request, std::move(claim), output_);

        AtomicFile output(target());
        output.file().write(config.yaml);
        if (force_) {
            output.commit();
        } else if (!output.commit_if_absent()) {
            refuse_to_replace();
        }
        print_message(init_summary(config, plugin, output_));
        return Exit::success;
    }

private:
    [[noreturn]] void refuse_to_replace() const {
        throw FatalError(output_ +
                         " exists; replace it with --force, or name another file with -o");
    }

    void check_output() const {
        if (output_.empty()) {
            throw FatalError("--output needs the name of a file");
        }
        std::error_code unknown;
        const auto path = to_path(output_);
        if (output_ == "-" || !exists(std::filesystem::symlink_status(path, unknown))) {
            return;
        }
        if (std::filesystem::equivalent(path, to_path(expand_variables(source_)), unknown)) {
            throw FatalError(output_ + " is the source itself; name another file with -o");
        }
        if (!force_) {
            refuse_to_replace();
        }
    }

    /// A link stays, and the file that it leads to is replaced as a whole.
    [[nodiscard]] std::string target() const {
        std::error_code unknown;
        const auto path = to_path(output_);
        const bool follows = output_ != "-" && std::filesystem::is_symlink(path, unknown) &&
                             std::filesystem::is_regular_file(path, unknown);
        return follows ? to_utf8(std::filesystem::canonical(path)) : output_;
    }

    std::string source_;
    std::string output_ = "sheaf.yaml";
    bool force_ = false;
    std::string plugin_;
    std::vector<std::string> options_;
    std::vector<std::string> headers_;
};

}  // namespace

std::unique_ptr<Command> make_init() {
    return std::make_unique<Init>();
}

}  // namespace sheaf::cli
