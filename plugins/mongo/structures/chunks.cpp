#include "structures/chunks.hpp"

#include "catalog.hpp"

namespace sheaf::mongo {
namespace {

constexpr std::size_t chunk_bytes = std::size_t{1} << 20U;
constexpr std::size_t chunks_per_command = 16;

/// Padded, so that a file's chunks sort in order.
std::string chunk_id(const std::string& file, std::size_t number) {
    return file + "." + std::to_string(100'000'000 + number).substr(1);
}

Bson chunks_of(const std::string& file) {
    return object({{"_id", object({{"$gt", file + "."}, {"$lt", file + "/"}})}});
}

}  // namespace

Chunks::Chunks(Connection& connection, const std::string& blobs)
    : connection_(connection), collection_(std::string(own_prefix) + "chunks." + blobs) {}

void Chunks::write(const std::string& file, std::string_view bytes) const {
    for (std::size_t number = 0; !bytes.empty();) {
        std::vector<Bson> chunks;
        std::vector<Statement> inserts;
        while (!bytes.empty() && chunks.size() < chunks_per_command) {
            const auto data = bytes.substr(0, chunk_bytes);
            bytes.remove_prefix(data.size());
            chunks.push_back(
                object({{"_id", chunk_id(file, number++)}, {"data", Value::binary(data)}}));
            inserts.push_back({Statement::Verb::insert, {}, chunks.back()});
        }
        try {
            connection_.write_all(collection_, inserts);
        } catch (const Failure& failure) {
            throw failure.as_not_written();
        }
    }
}

std::optional<std::string> Chunks::read(const std::string& file, std::size_t size) const {
    std::string bytes;
    const auto sort = object({{"_id", 1}});
    connection_.find(collection_, chunks_of(file), {.sort = sort},
                     [&](const Value& chunk) { bytes += chunk["data"].bytes(); });
    return bytes.size() == size ? std::optional(std::move(bytes)) : std::nullopt;
}

void Chunks::drop(std::span<const std::string> files) const {
    try {
        std::vector<Bson> filters;
        std::vector<Statement> removals;
        for (const auto& file : files) {
            filters.push_back(chunks_of(file));
            removals.push_back({Statement::Verb::remove_all, filters.back()});
        }
        connection_.write_all(collection_, removals);
    } catch (const Error& error) {
        connection_.deployment().host().log(
            LogLevel::warning,
            "unused chunks are left in " + quote(collection_) + ": " + error.what());
    }
}

}  // namespace sheaf::mongo
