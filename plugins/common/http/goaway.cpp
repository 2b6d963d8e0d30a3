#include <http/goaway.hpp>

#include <charconv>

namespace sheaf::http {
namespace {

std::optional<std::uint32_t> number_after(std::string_view line, std::string_view words) {
    const auto at = line.find(words);
    if (at == std::string_view::npos) {
        return std::nullopt;
    }
    line.remove_prefix(at + words.size());
    std::uint32_t number = 0;
    const auto read = std::from_chars(line.data(), line.data() + line.size(), number);
    return read.ec == std::errc{} ? std::optional(number) : std::nullopt;
}

}  // namespace

void GoawayWatch::read(std::string_view line) noexcept {
    if (line.starts_with("REFUSED_STREAM")) {
        refused_ = true;
    } else if (line.starts_with("Using Stream ID: ")) {
        stream_ = number_after(line, "ID: ");
    } else if (line.starts_with("[HTTP/2] [") && line.find("] OPENED stream") != line.npos) {
        stream_ = number_after(line, "] [");
    } else if (line.starts_with("received GOAWAY") || line.starts_with("recveived GOAWAY")) {
        // The second spelling is that of 7.88.
        last_processed_ = number_after(line, "last_stream=");
    }
}

bool GoawayWatch::proves_unprocessed() const noexcept {
    return refused_ || (stream_ && last_processed_ && *stream_ > *last_processed_);
}

}  // namespace sheaf::http
