// Checks a tree against the subset of JSON Schema that <sheaf/abi/descriptor.h> describes.
#pragma once

#include "config/node.hpp"

#include <sheaf/json.hpp>

#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <utility>

namespace sheaf::detail {

/// A setting that is wrong. Whoever knows the file turns it into an Error.
class SettingError : public std::runtime_error {
public:
    SettingError(std::string pointer, const std::string& message, bool is_about_key = false)
        : std::runtime_error(message), pointer_(std::move(pointer)), is_about_key_(is_about_key) {}

    /// A JSON Pointer.
    [[nodiscard]] const std::string& pointer() const noexcept { return pointer_; }
    /// Whether the pointer's last key is the fault, rather than its value.
    [[nodiscard]] bool is_about_key() const noexcept { return is_about_key_; }

private:
    std::string pointer_;
    bool is_about_key_;
};

/// "<file>:<line>: <owner><path>: <message>" for a fault in the tree `root`, itself at `root_path`.
std::string describe(const SettingError& fault, std::string_view file, const Node::Entry& root,
                     std::string_view owner = {}, const std::string& root_path = {});

enum class RequiredKeys : std::uint8_t { must_exist, may_be_missing };

/// The tree as JSON, with the types that `schema` asks for, its defaults filled in and its formats
/// applied. A missing schema takes anything. Throws SettingError, which quotes no value that could
/// be a secret.
std::string conform(const Node::Entry& root, Json schema,
                    const std::filesystem::path& base_directory,
                    RequiredKeys required = RequiredKeys::must_exist);

}  // namespace sheaf::detail
