// Tells whether an HTTP/2 server has declared that it never processed a request.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace sheaf::http {

/// A GOAWAY frame names the last stream that may have been processed. libcurl repeats a later
/// stream's request, but in the same way as one whose connection died, which may have landed. Only
/// its trace tells the two apart. Lines that this does not know prove nothing.
class GoawayWatch {
public:
    /// Takes each line of one transfer's trace, from when it has its connection.
    void read(std::string_view line) noexcept;
    [[nodiscard]] bool proves_unprocessed() const noexcept;

private:
    std::optional<std::uint32_t> stream_;
    std::optional<std::uint32_t> last_processed_;
    bool refused_ = false;
};

}  // namespace sheaf::http
