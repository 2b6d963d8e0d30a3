#include <sheaf/plugin_library.hpp>

#include "config/node.hpp"
#include "config/plugin_options.hpp"
#include "config/plugin_search.hpp"
#include "json/check.hpp"
#include "observe/logger.hpp"
#include "plugin_host/host_api.hpp"
#include "plugin_host/instance.hpp"
#include "plugin_host/library.hpp"

#include <sheaf/sdk/operation.hpp>

#include <cstddef>

namespace sheaf {
namespace detail {
namespace {

/// The host's side of a request to describe a backend.
struct DescribeExchange : sheaf_describe_request {
    std::optional<std::string> description{};
    std::optional<PluginFailure> failure{};

    static void on_answer(sheaf_describe_request* request, sheaf_str json) noexcept {
        if (auto& self = *static_cast<DescribeExchange*>(request); self.is_open()) {
            self.description = plugin::from_abi(json);
        }
    }
    static void on_fail(sheaf_describe_request* request, sheaf_str option,
                        sheaf_str message) noexcept {
        if (auto& self = *static_cast<DescribeExchange*>(request); self.is_open()) {
            self.failure.emplace(std::string(plugin::from_abi(message)));
            if (option.data != nullptr) {
                self.failure->option = plugin::from_abi(option);
            }
        }
    }
    [[nodiscard]] bool is_open() const noexcept { return !description && !failure; }
};

}  // namespace
}  // namespace detail

std::vector<std::string> PluginLibrary::names(const Config& config) {
    return detail::library_names(config);
}

PluginLibrary::PluginLibrary(const PluginConfig& entry, const Config& config) {
    try {
        const auto library = entry.descriptor != nullptr
                                 ? detail::linked_library(*entry.descriptor)
                                 : detail::load_library(detail::find_library(entry, config));
        descriptor_ = library.descriptor;
    } catch (const detail::PluginFailure& failure) {
        throw detail::plugin_error(entry, failure.what());
    }
}

std::string_view PluginLibrary::options_schema() const noexcept {
    return descriptor_->options_schema != nullptr ? descriptor_->options_schema : "";
}

void PluginLibrary::check_options(const PluginConfig& entry, const Config& config) const {
    detail::checked_options(entry, descriptor_->options_schema, config.base_directory);
}

bool PluginLibrary::can_describe() const noexcept {
    return descriptor_->size >= offsetof(sheaf_plugin, describe) + sizeof descriptor_->describe &&
           descriptor_->describe != nullptr;
}

std::optional<std::string> PluginLibrary::describe(std::string_view source,
                                                   const PluginConfig& entry,
                                                   const Config& config) const {
    using namespace detail;
    if (!can_describe()) {
        return std::nullopt;
    }
    const auto options = checked_options(entry, descriptor_->options_schema, config.base_directory,
                                         RequiredKeys::may_be_missing);
    sheaf_logger logger{std::make_shared<Logger>(), entry.name};
    logger.logger->set_sink(config.log);
    DescribeExchange exchange{{.size = sizeof(sheaf_describe_request),
                               .source = plugin::to_abi(source),
                               .options = plugin::to_abi(options),
                               .logger = &logger,
                               .answer = DescribeExchange::on_answer,
                               .fail = DescribeExchange::on_fail}};
    descriptor_->describe(&host_api, &exchange);

    if (const auto& failure = exchange.failure) {
        const auto error = failure->option ? option_error(entry, *failure->option, failure->what())
                                           : plugin_error(entry, failure->what());
        throw Error(ErrorCode::plugin, error.what());
    }
    if (const auto& json = exchange.description;
        json && (check_json(*json, max_config_depth) || Json(*json).type() != Json::Type::object)) {
        throw plugin_error(entry, "its description is not a valid JSON object");
    }
    return std::move(exchange.description);
}

}  // namespace sheaf
