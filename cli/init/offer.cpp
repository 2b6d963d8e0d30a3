#include "init/offer.hpp"

#include "init/variables.hpp"
#include "init/yaml_writer.hpp"
#include "io/files.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"

#include <sheaf/observe.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <optional>
#include <vector>

namespace sheaf::cli {
namespace {

Secrets secrets_of(const InitRequest& request, Json schema) {
    Secrets secrets;
    auto options = request.options;
    visit_options(options, schema, [&](const ConfigNode& node, const OptionPlace& place) {
        if (node.is_scalar()) {
            secrets.protect_option(node.text, place);
        }
    });
    secrets.protect_source(request.source);
    return secrets;
}

/// The options go through the config reader, so they mean now what they will mean in the file.
Config config_to_ask(const std::string& plugin, ConfigNode options) {
    ConfigNode entry;
    entry["library"] = {
        .type = ConfigNode::Type::text, .name = "library", .text = escape_variables(plugin)};
    options.name = "options";
    entry.children.push_back(std::move(options));
    ConfigNode root;
    root["plugins"].type = ConfigNode::Type::list;
    root["plugins"].children.push_back(std::move(entry));
    return Config::parse(write_yaml(root), "");
}

/// What the plugins say to one source.
class Offer {
public:
    explicit Offer(const InitRequest& request)
        : request_(request), source_(expand_variables(request.source)) {}

    void ask(const std::string& plugin) {
        auto secrets = secrets_of(request_, Json());
        bool was_asked = false;
        try {
            auto config = config_to_ask(plugin, request_.options);
            const auto& entry = config.plugins.front();
            const PluginLibrary library(entry, config);
            if (!library.can_describe()) {
                return;
            }
            secrets = secrets_of(request_, Json(library.options_schema()));
            config.log = [&secrets](const LogMessage& message) {
                if (message.level >= LogLevel::warning) {
                    print_diagnostic(fmt::format("{}: {}: {}", to_string(message.level),
                                                 message.plugin, secrets.hide(message.text)));
                }
            };
            was_asked = true;
            if (const auto json = library.describe(source_, entry, config)) {
                claim_.emplace(Claim{plugin, library, read_description(*json), secrets});
                claimants_.push_back(plugin);
            } else {
                declined_.push_back(plugin);
            }
        } catch (const Error& error) {
            if (was_asked && error.code() == ErrorCode::plugin) {
                fail(plugin, secrets.hide(error.what()));
            } else {
                obstacles_.push_back(secrets.hide(error.what()));
            }
        } catch (const FatalError& error) {
            fail(plugin, fmt::format("plugin {}: {}", quote(plugin), error.what()));
        }
    }

    Claim take_claim() {
        if (claimants_.size() > 1) {
            throw FatalError(fmt::format("several plugins claim {}: {}; pick one with --plugin",
                                         shown_source(), fmt::join(claimants_, ", ")));
        }
        if (claim_) {
            return std::move(*claim_);
        }
        if (!claimants_.empty()) {
            throw FatalError(fmt::format("cannot describe {}: {}", shown_source(), failure_));
        }
        throw FatalError(fmt::format("cannot describe {}: {}", shown_source(), why_unclaimed()));
    }

private:
    void fail(const std::string& plugin, std::string message) {
        claimants_.push_back(plugin);
        failure_ = std::move(message);
    }

    [[nodiscard]] std::string shown_source() const {
        // Without a scheme, "user:password@host/path?query" is not found to be a URL.
        std::error_code unknown;
        const bool is_url_like = request_.source.find("://") == std::string::npos &&
                                 request_.source.find_first_of("@?=") != std::string::npos &&
                                 !std::filesystem::exists(to_path(source_), unknown);
        auto secrets = secrets_of(request_, Json());
        return is_url_like ? "the source" : secrets.protect_source(request_.source);
    }

    [[nodiscard]] std::string why_unclaimed() const {
        if (!request_.plugin.empty() && !obstacles_.empty()) {
            return obstacles_.front();
        }
        std::error_code failure;
        std::string why;
        if (source_.find("://") == std::string::npos &&
            !std::filesystem::exists(to_path(source_), failure)) {
            why = failure ? failure.message() : "there is no such file, and it is not a URL";
        } else if (!declined_.empty()) {
            why = fmt::format("no plugin recognises it; asked {}", fmt::join(declined_, ", "));
        } else if (!obstacles_.empty()) {
            why = "no plugin could be asked";
        } else {
            why = request_.plugin.empty()
                      ? "no plugin on the plugin path can describe a backend"
                      : "the plugin " + quote(request_.plugin) + " cannot describe a backend";
        }
        for (const auto& obstacle : obstacles_) {
            why += "\n  not asked: " + obstacle;
        }
        return why;
    }

    const InitRequest& request_;
    std::string source_;
    std::optional<Claim> claim_;
    std::string failure_;
    /// Those that answered or failed, and those that said that the source is not theirs.
    std::vector<std::string> claimants_;
    std::vector<std::string> declined_;
    /// Why plugins were not asked: they do not load, or do not take the options.
    std::vector<std::string> obstacles_;
};

}  // namespace

Claim offer_source(const InitRequest& request) {
    Offer offer(request);
    for (const auto& plugin :
         request.plugin.empty() ? PluginLibrary::names({}) : std::vector{request.plugin}) {
        offer.ask(plugin);
    }
    return offer.take_claim();
}

}  // namespace sheaf::cli
