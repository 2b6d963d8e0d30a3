// Finds the field that a conversion with nlohmann/json failed at. Not part of the API.
//
// The library tells only under JSON_DIAGNOSTICS, which changes its layout and so must be the choice
// of the whole program.
#pragma once

#include <sheaf/typed.hpp>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace sheaf::detail {

inline std::string member_path(const std::string& parent, std::string_view name) {
    return (parent.empty() ? parent : parent + ".") + std::string(name);
}

inline std::string element_path(const std::string& parent, std::size_t index) {
    return parent + "[" + std::to_string(index) + "]";
}

/// The message without its "[json.exception.type_error.302] ".
inline std::string cause_of(const std::exception& error) {
    const std::string text = error.what();
    return text.starts_with("[json.exception.") ? text.substr(text.find(' ') + 1) : text;
}

/// The path of the first value without children for which `test` holds.
template <class Test>
std::optional<std::string> find_leaf(const nlohmann::json& json, const Test& test) {
    if (!json.is_structured()) {
        return test(json) ? std::optional<std::string>("") : std::nullopt;
    }
    std::size_t index = 0;
    for (auto child = json.begin(); child != json.end(); ++child, ++index) {
        if (const auto rest = find_leaf(*child, test)) {
            const auto step = json.is_object() ? child.key() : element_path("", index);
            return step + (child->is_object() ? "." : "") + *rest;
        }
    }
    return std::nullopt;
}

inline std::string dump_checked(const nlohmann::json& json) {
    // The library would write null, and the value could never be read back.
    const auto is_not_finite = [](const nlohmann::json& leaf) {
        return leaf.is_number_float() && !std::isfinite(leaf.get<double>());
    };
    if (const auto path = find_leaf(json, is_not_finite)) {
        throw FieldError(*path, "JSON has no infinity and no NaN");
    }
    try {
        return json.dump();
    } catch (const nlohmann::json::type_error& error) {
        const auto is_not_utf8 = [](const nlohmann::json& leaf) {
            using Handler = nlohmann::json::error_handler_t;
            return leaf.dump(-1, ' ', false, Handler::ignore) !=
                   leaf.dump(-1, ' ', false, Handler::replace);
        };
        if (const auto path = find_leaf(json, is_not_utf8)) {
            throw FieldError(*path, cause_of(error));
        }
        throw;
    }
}

/// The path of the first value in valid JSON that the library refuses, such as 1e400.
inline std::string find_unparsable(Json json, const std::string& path) {
    std::size_t index = 0;
    for (const auto& [name, value] : json) {
        if (!nlohmann::json::accept(value.text())) {
            return find_unparsable(value, name.exists() ? member_path(path, name.string())
                                                        : element_path(path, index));
        }
        ++index;
    }
    return path;
}

inline nlohmann::json parse_checked(const Item& item) {
    try {
        return nlohmann::json::parse(item.text());
    } catch (const nlohmann::json::exception& error) {
        throw FieldError(find_unparsable(item.json(), ""), cause_of(error));
    }
}

/// A conversion stops at its first fault. So if a value is swapped for one that nothing accepts,
/// the failure changes only where that value was read by then; and the last one read is at fault.
class FaultFinder {
public:
    using Read = void (*)(const nlohmann::json&);

    /// The number of trials shrinks with the item's size, as each costs a conversion.
    FaultFinder(nlohmann::json& root, std::size_t bytes, Read read)
        : root_(&root),
          read_(read),
          trials_left_(std::clamp<std::size_t>((std::size_t{8} << 20U) / bytes, 32, 2048)) {}

    /// Throws an Error that names the field. Returns if no field was read.
    void blame(const std::exception& error) {
        failure_ = error.what();
        const auto missing = missing_name();
        std::string path;
        for (auto* node = root_; node != nullptr;) {
            if (missing && lacks(*node, *missing)) {
                throw FieldError(member_path(path, *missing), "it is missing");
            }
            node = node->is_array() ? last_element(*node, path) : last_member(*node, path);
        }
        if (path.empty()) {
            return;
        }
        if (dynamic_cast<const nlohmann::json::exception*>(&error) != nullptr) {
            throw FieldError(path, cause_of(error));
        }
        // The host's own check may be about several fields.
        throw Error(ErrorCode::bad_request,
                    failure_ + " (the last field read was " + quote(path) + ")");
    }

private:
    using Node = nlohmann::json;

    /// Puts a value that no JSON text gives in the place of another, for its own lifetime.
    class Swap {
    public:
        explicit Swap(Node& node, Node::value_t type = Node::value_t::discarded)
            : node_(&node), kept_(type) {
            node_->swap(kept_);
        }
        Swap(const Swap&) = delete;
        Swap& operator=(const Swap&) = delete;
        ~Swap() { node_->swap(kept_); }

    private:
        Node* node_;
        Node kept_;
    };

    /// The message with which the conversion fails now; empty if it succeeds.
    std::string trial() {
        if (trials_left_ == 0) {
            exhausted_ = true;
            return failure_;
        }
        --trials_left_;
        try {
            read_(*root_);
        } catch (const std::exception& error) {
            return error.what();
        }
        return {};
    }

    std::string trial_without(Node& node) {
        const Swap swap(node);
        return trial();
    }

    [[nodiscard]] std::optional<std::string> missing_name() const {
        constexpr std::string_view before = "key '";
        const auto start = failure_.find(before);
        const auto end = failure_.rfind("' not found");
        if (!failure_.starts_with("[json.exception.out_of_range.403]") ||
            start == std::string::npos || end == std::string::npos) {
            return std::nullopt;
        }
        return failure_.substr(start + before.size(), end - start - before.size());
    }

    bool lacks(Node& node, const std::string& name) {
        if (!node.is_object() || node.contains(name)) {
            return false;
        }
        const bool matters = trial_without(node[name]) != failure_;
        node.erase(name);
        return matters;
    }

    /// These two give the child that was read last, and extend `path` to it; or null.
    Node* last_element(Node& array, std::string& path) {
        std::size_t read = 0;
        for (auto unread = array.size(); read < unread;) {
            const auto middle = read + (unread - read) / 2;
            if (trial_without(array[middle]) != failure_) {
                read = middle + 1;
            } else {
                unread = middle;
            }
        }
        if (read == 0 || exhausted_) {
            return nullptr;
        }
        path = element_path(path, read - 1);
        return &array[read - 1];
    }

    Node* last_member(Node& object, std::string& path) {
        if (!object.is_object()) {
            return nullptr;
        }
        auto last = object.end();
        for (auto member = object.begin(); member != object.end() && !exhausted_; ++member) {
            if (trial_without(*member) != failure_ &&
                (last == object.end() || is_read_before(*last, *member))) {
                last = member;
            }
        }
        if (last == object.end() || exhausted_) {
            return nullptr;
        }
        path = member_path(path, last.key());
        return &*last;
    }

    /// With both swapped, for values of different types, the message tells which was met first.
    bool is_read_before(Node& first, Node& second) {
        const Swap one(first);
        const auto alone = trial();
        const Swap other(second, Node::value_t::binary);
        return trial() == alone;
    }

    Node* root_;
    Read read_;
    std::size_t trials_left_;
    bool exhausted_ = false;
    std::string failure_;
};

}  // namespace sheaf::detail
