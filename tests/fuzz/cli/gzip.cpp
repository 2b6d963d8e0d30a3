// gzip: any bytes as packed input, and as the content of a file that is written and read back.
#include "text/gzip.hpp"
#include "fuzz/fuzz.hpp"
#include "text/fatal_error.hpp"
#include "text/text_input.hpp"

#include <optional>
#include <string>

namespace {

using namespace sheaf;
using fuzz::require;

/// Nothing if it is refused.
std::optional<std::string> unpack(std::string_view packed, std::size_t step, std::size_t room) {
    cli::MemorySource source(packed, step);
    cli::GzipReader reader(source, {});
    std::string bytes;
    std::string piece(room, '\0');
    try {
        while (!reader.ended()) {
            bytes.append(piece, 0, reader.read(piece));
        }
    } catch (const cli::FatalError& error) {
        require(*error.what() != '\0', "a refusal has a message");
        return std::nullopt;
    }
    return bytes;
}

std::optional<std::string> decoded_text(std::string_view bytes, std::size_t step) {
    cli::MemorySource source(bytes, step);
    cli::TextInput input(source, "utf-8");
    try {
        input.fill_to(std::string_view::npos);
    } catch (const cli::FatalError&) {
        return std::nullopt;
    }
    return std::string(input.text());
}

void check_reading(std::string_view bytes, std::size_t step) {
    const auto whole = unpack(bytes, std::string_view::npos, 1U << 16U);
    require(whole == unpack(bytes, step, 61), "how the input arrives changes nothing");
    if (bytes.starts_with(cli::gzip_magic)) {
        const bool is_text = whole && !whole->starts_with(cli::gzip_magic);
        require(decoded_text(bytes, step) ==
                    (is_text ? decoded_text(*whole, std::string_view::npos) : std::nullopt),
                "a packed file reads as its content does");
    }
}

void check_writing(std::string_view bytes, std::size_t step) {
    std::string packed;
    cli::GzipWriter writer([&packed](std::string_view piece) { packed += piece; });
    writer.write(bytes.substr(0, bytes.size() / 2));
    writer.write(bytes.substr(bytes.size() / 2));
    writer.finish();
    require(unpack(packed, step, 61) == bytes, "bytes survive a round trip");
    require(unpack(packed + packed, step, 61) == std::string(bytes).append(bytes),
            "members are joined");

    const auto place = 1 + (std::hash<std::string_view>()(bytes) % (packed.size() - 1));
    require(!unpack(packed.substr(0, place), step, 61), "data that is cut short is refused");
    packed[place] = static_cast<char>(~packed[place]);
    require(unpack(packed, step, 61).value_or(std::string(bytes)) == bytes,
            "damage is refused, or is harmless");
}

}  // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const auto bytes = fuzz::text_of(data, size);
    check_reading(bytes, 1 + (size % 7));
    check_writing(bytes, 1 + (size % 97));
    return 0;
}
