// Short ways to read a configuration, and to give it an environment.
#pragma once

#include <support/checks.hpp>

#include <sheaf/config.hpp>

#include <cstdlib>
#include <string>
#include <utility>

namespace sheaf::test {

inline Config parsed(std::string_view yaml) {
    return Config::parse(yaml, "app.yaml");
}

/// The message of the `config` error that the text gives, or "ok".
inline std::string refusal(std::string_view yaml) {
    const auto outcome = thrown([&] { parsed(yaml); });
    return outcome.starts_with("config: ") ? outcome.substr(8) : outcome;
}

/// Sets an environment variable for its lifetime.
class Variable {
public:
    Variable(std::string name, const std::string& value) : name_(std::move(name)) {
#ifdef _WIN32
        _putenv_s(name_.c_str(), value.c_str());
#else
        setenv(name_.c_str(), value.c_str(), 1);
#endif
    }
    Variable(const Variable&) = delete;
    Variable& operator=(const Variable&) = delete;
    ~Variable() {
#ifdef _WIN32
        _putenv_s(name_.c_str(), "");
#else
        unsetenv(name_.c_str());
#endif
    }

private:
    std::string name_;
};

}  // namespace sheaf::test
