// Texts that no message may show.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sheaf::http {

class Secrets {
public:
    /// Also adds the forms that it takes in a URL and in JSON.
    void add(std::string_view secret);

    [[nodiscard]] bool occur_in(std::string_view text) const;
    /// `text` as one short line of valid UTF-8, with "***" for each secret.
    [[nodiscard]] std::string redact(std::string_view text) const;

private:
    /// Longest first, so that a part of a secret does not hide the whole from the search.
    std::vector<std::string> forms_;
};

}  // namespace sheaf::http
