// Writes of one record. They throw Error.
#pragma once

#include "resource.hpp"
#include "write/batch.hpp"
#include "write/locate.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::rest {

/// The requests of one write, whose target has been located.
class RecordWriter {
public:
    /// The first request goes through `batch`, if there is one.
    RecordWriter(const Resource& resource, KeyLookup target, Batch* batch = nullptr)
        : resource_(resource), target_(std::move(target)), batch_(batch) {}

    [[nodiscard]] const Resource& resource() const noexcept { return resource_; }
    [[nodiscard]] const KeyLookup& target() const noexcept { return target_; }

    /// Gives the stored item.
    Task<std::string> create() const;
    /// These two give the stored item, or nothing if the record is absent.
    Task<std::optional<std::string>> patch(std::string fields) const;
    Task<std::optional<std::string>> put(std::string item) const;
    /// A PUT for a record that is absent. Nothing if the server creates none that way.
    Task<std::optional<std::string>> put_new() const;
    /// False if the record was absent.
    Task<bool> remove() const;

private:
    [[nodiscard]] std::string body_of(std::string_view fields) const;
    Task<http::Reply> send(std::string method, std::string target, std::string body) const;
    Task<std::optional<http::Reply>> change(OpType type, std::string fields) const;
    Task<http::Reply> change_as_list(OpType type, std::string fields) const;
    Task<bool> is_gone(const http::Reply& reply) const;
    Task<std::string> stored_by(http::Reply reply, std::string_view sent) const;
    Task<> check_row(const Row& row) const;
    Task<Error> diagnose_create_error(const http::Reply& reply) const;

    const Resource& resource_;
    KeyLookup target_;
    Batch* batch_;
};

}  // namespace sheaf::rest
