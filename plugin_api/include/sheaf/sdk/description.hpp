// Describing a backend, for `sheaf init`. <sheaf/abi/describe.h> has the contract.
//
// A plugin class declares the ability with this static member function:
//
//   static std::optional<Description> describe_backend(const DescribeRequest& request);
//
// It gives nothing if the source is not for this plugin, and throws if it is but cannot be
// described; an OptionError names the option at fault. It may wait, and must change nothing.
#pragma once

#include <sheaf/json.hpp>
#include <sheaf/sdk/descriptor.hpp>
#include <sheaf/sdk/setup.hpp>

#include <array>
#include <charconv>
#include <cmath>
#include <concepts>
#include <initializer_list>
#include <list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf::plugin {
namespace detail {
struct DescriptionWriter;
}

/// What is to be described. Valid, like all that it returns, only while `describe_backend` runs.
class DescribeRequest {
public:
    DescribeRequest(const sheaf_host& host, const sheaf_describe_request& request) noexcept
        : host_(&host), request_(&request) {}

    /// A URL, or a path that is absolute or relative to the working directory, in UTF-8.
    [[nodiscard]] std::string_view source() const noexcept { return from_abi(request_->source); }
    /// The user's options, checked and completed as for Setup, but a required one may be missing.
    [[nodiscard]] Json options() const noexcept { return Json(from_abi(request_->options)); }
    [[nodiscard]] Host host() const noexcept { return {*host_, request_->logger}; }

private:
    const sheaf_host* host_;
    const sheaf_describe_request* request_;
};

/// A value to write into a config: a map, a list, a string, a number or a boolean, with its
/// comments. A map keeps its members in the order of their first use. All text is UTF-8.
///
///   Setting& users = options["tables"]["users"];
///   users["fields"] = Setting::list({"id", "name"});
///   users.set("page_size", 100).comment("The server allows no more.");
///   users.set("ordered", true).suggest("The schema does not say whether this holds.");
///   options["tables"].note("logs is not mapped, because it has no key.");
class Setting {
public:
    /// An empty map.
    Setting() = default;
    // NOLINTBEGIN(*-explicit-constructor,*-explicit-conversions): values stand for themselves.
    Setting(std::string_view text) : type_(Type::scalar), scalar_(quote(text)) {}
    Setting(const std::string& text) : Setting(std::string_view(text)) {}
    Setting(const char* text) : Setting(std::string_view(text)) {}
    /// A boolean or a number. Throws Error for a number that is not finite.
    template <class T>
        requires std::integral<T> || std::floating_point<T>
    Setting(T value) : type_(Type::scalar), scalar_(text_of(value)) {}
    // NOLINTEND(*-explicit-constructor,*-explicit-conversions)

    static Setting map(std::initializer_list<std::pair<std::string_view, Setting>> members = {}) {
        Setting made;
        for (const auto& [name, value] : members) {
            made[name] = value;
        }
        return made;
    }
    static Setting list(std::initializer_list<Setting> elements = {}) {
        Setting made;
        made.type_ = Type::list;
        made.children_ = elements;
        return made;
    }

    /// A map's member, which starts as an empty map. The reference stays valid as others are added.
    /// Assigning to it replaces its comments too. Throws Error if this is no map.
    Setting& operator[](std::string_view name) {
        require(Type::map, "only a map has members");
        auto child = children_.begin();
        for (const auto& known : names_) {
            if (known == name) {
                return *child;
            }
            ++child;
        }
        names_.emplace_back(name);
        return children_.emplace_back();
    }
    /// Assigns to a map's member, and gives that member.
    Setting& set(std::string_view name, Setting value) { return (*this)[name] = std::move(value); }
    /// Appends to a list, and gives the new element. Throws Error if this is no list.
    Setting& push_back(Setting element) {
        require(Type::list, "only a list has elements");
        return children_.emplace_back(std::move(element));
    }
    /// Whether this is a map or list that holds no value.
    [[nodiscard]] bool empty() const noexcept { return type_ != Type::scalar && children_.empty(); }

    /// Adds a comment above this member of a map. The host breaks long lines.
    Setting& comment(std::string text) { return annotate("above", std::move(text)); }
    /// Has this member of a map written commented out, below the reason.
    Setting& suggest(std::string reason) { return annotate("suggestion", std::move(reason)); }
    /// Adds a comment at the end of this map, such as what is not mapped and why.
    Setting& note(std::string text) {
        require(Type::map, "only a map has notes");
        return annotate("inside", std::move(text));
    }

private:
    friend struct detail::DescriptionWriter;
    enum class Type : std::uint8_t { map, list, scalar };

    template <class T>
    static std::string text_of(T value) {
        if constexpr (std::same_as<T, bool>) {
            return value ? "true" : "false";
        } else {
            if (!std::isfinite(static_cast<double>(value))) {
                throw Error(ErrorCode::plugin, "a number in a description must be finite");
            }
            std::array<char, 64> text{};
            return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
        }
    }
    void require(Type type, const char* otherwise) const {
        if (type_ != type) {
            throw Error(ErrorCode::plugin, otherwise);
        }
    }
    Setting& annotate(std::string_view place, std::string text) {
        comments_.emplace_back(place, std::move(text));
        return *this;
    }

    Type type_ = Type::map;
    /// As JSON.
    std::string scalar_;
    /// For a map, the name of each child.
    std::vector<std::string> names_;
    std::list<Setting> children_;
    std::vector<std::pair<std::string_view, std::string>> comments_;
};

struct Description {
    /// The entry's `options`, as a user would write them. The host adds those that the user gave,
    /// keeps secrets out of the file, and makes options of the format "path" fit the file's folder.
    Setting options{};
    /// A member for each collection that is mapped: its top-level settings, such as `key`, or an
    /// empty map.
    Setting collections{};
    /// Comments for the head of the file.
    std::vector<std::string> notes{};
};

namespace detail {

/// Turns a Description into the JSON of the ABI.
struct DescriptionWriter {
    static std::string write(const Description& description) {
        std::string comments;
        for (const auto& note : description.notes) {
            add_comment(comments, "inside", "", note);
        }
        std::string out = R"({"options":)";
        append(out, comments, description.options, "/options");
        out += R"(,"collections":)";
        append(out, comments, description.collections, "/collections");
        return out + R"(,"comments":[)" + comments + "]}";
    }

private:
    static void add_comment(std::string& comments, std::string_view place, std::string_view pointer,
                            std::string_view text) {
        comments += comments.empty() ? "{" : ",{";
        comments += quote(place) + ":" + quote(pointer) + R"(,"text":)" + quote(text) + "}";
    }

    // NOLINTNEXTLINE(misc-no-recursion): as deep as the plugin's own tree.
    static void append(std::string& out, std::string& comments, const Setting& setting,
                       const std::string& pointer) {
        for (const auto& [place, text] : setting.comments_) {
            add_comment(comments, place, pointer, text);
        }
        if (setting.type_ == Setting::Type::scalar) {
            out += setting.scalar_;
            return;
        }
        const bool is_map = setting.type_ == Setting::Type::map;
        out += is_map ? '{' : '[';
        std::size_t index = 0;
        for (const auto& child : setting.children_) {
            const auto name = is_map ? setting.names_[index] : std::to_string(index);
            out += index++ == 0 ? "" : ",";
            out += is_map ? quote(name) + ":" : "";
            append(out, comments, child, pointer + sheaf::detail::pointer_part(name));
        }
        out += is_map ? '}' : ']';
    }
};

template <class Plugin>
    requires requires { &Plugin::describe_backend; }
struct Describer<Plugin> {
    static void run(const sheaf_host* host, sheaf_describe_request* request) noexcept {
        try {
            const std::optional<Description> description =
                Plugin::describe_backend(DescribeRequest(*host, *request));
            if (description) {
                request->answer(request, to_abi(DescriptionWriter::write(*description)));
            }
        } catch (const OptionError& error) {
            request->fail(request, to_abi(error.pointer()), to_abi(error.what()));
        } catch (const std::exception& error) {
            request->fail(request, {}, to_abi(error.what()));
        } catch (...) {
            request->fail(request, {}, to_abi("it threw something that is no std::exception"));
        }
    }

    static constexpr auto function = &run;
};

}  // namespace detail
}  // namespace sheaf::plugin
