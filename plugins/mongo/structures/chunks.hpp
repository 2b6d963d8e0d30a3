// The bytes of blobs that are too large for their entry.
#pragma once

#include "driver/connection.hpp"

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace sheaf::mongo {

/// A chunk is {_id: "<file>.<number>", data}. A file is written once, under a new name, before an
/// entry points to it, and is dropped after none does. So no transaction has to hold its bytes.
class Chunks {
public:
    Chunks(Connection& connection, const std::string& blobs);

    /// Nothing points to the file yet, so a failure never leaves the outcome in doubt.
    void write(const std::string& file, std::string_view bytes) const;
    /// Nothing if any part is missing.
    [[nodiscard]] std::optional<std::string> read(const std::string& file, std::size_t size) const;
    /// A failure costs only space, and is logged.
    void drop(std::span<const std::string> files) const;

private:
    Connection& connection_;
    std::string collection_;
};

}  // namespace sheaf::mongo
