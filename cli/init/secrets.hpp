// Keeps what may be secret out of the written config, and out of messages.
#pragma once

#include "init/node.hpp"

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

/// Whether the option at this path is a header, or has a name such as "token".
bool is_secret_option(const std::vector<std::string>& path);

/// It learns the secrets from what the user typed, and then finds them in what a plugin says.
/// It sets each variable that it invents, in this process, so that the config can be read back.
/// Members throw FatalError for a variable that is not set.
class Secrets {
public:
    struct Variable {
        std::string name;
        std::string value;
        /// What it holds, for the user: "the password in the URL".
        std::string meaning;
    };

    /// The two take the user's text, which may refer to variables, and give text for the config.
    std::string protect_option(std::string_view text, const OptionPlace& place);
    std::string protect_source(std::string_view text);
    /// The same for a plugin's text, in which nothing refers to a variable.
    std::string protect_value(std::string_view literal);

    /// A message or a comment without secrets.
    [[nodiscard]] std::string hide(std::string_view message) const;
    /// Whether the text has a password or token in it that is too long to be there by chance.
    [[nodiscard]] bool shows_secret(std::string_view text) const;

    /// The variables that stand for what the user gave as text.
    [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }

private:
    struct Known {
        std::string value;
        /// The variable that holds it, or empty if it is a part of one.
        std::string variable;
        /// It is a password or a token, and not only from a place where those can be.
        bool certain;
    };

    std::string reference_to(const std::string& value, std::string_view name, std::string meaning);
    void learn(const std::string& value, const std::string& variable, bool certain);
    void learn_variables(std::string_view text, bool certain);
    std::string protect_urls(std::string_view text);
    /// The longest secret that starts at this place, or null.
    [[nodiscard]] const Known* match(std::string_view text, std::size_t at, bool in_value) const;

    std::vector<Variable> variables_;
    std::vector<Known> known_;
};

}  // namespace sheaf::cli
