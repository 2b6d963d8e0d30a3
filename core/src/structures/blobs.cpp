#include "structures/paging.hpp"
#include "structures/write_buffer.hpp"

namespace sheaf {
namespace {

using namespace detail;

auto blob_input(Key& key, std::string_view bytes, std::string_view metadata) {
    return [&key, bytes, metadata](Request& request, const Limits& limits) {
        set_key(request, std::move(key), limits);
        check_size("blob", bytes.size(), "blob_bytes", limits.blob_bytes);
        request.item = checked_value(metadata, limits);
        if (Json(metadata).type() != Json::Type::object) {
            throw Error(ErrorCode::bad_request, "a blob's metadata must be a JSON object");
        }
        request.extend().bytes.emplace(bytes);
    };
}

Blob blob_of(Row& row) {
    return {std::move(row.bytes), item_of(row)};
}

BlobInfo info_of(Row& row) {
    return {row.key, static_cast<std::uint64_t>(row.number), item_of(row)};
}

}  // namespace

void BlobsBatch::put(Key key, std::string_view bytes, std::string_view metadata) {
    buffer().add(OpType::put, blob_input(key, bytes, metadata));
}

Future<void> Blobs::put(Key key, std::string_view bytes, std::string_view metadata,
                        const CallOptions& options) const {
    return single_call<void>(*this, OpType::put, &take_nothing, options,
                             blob_input(key, bytes, metadata));
}

Future<std::optional<Blob>> Blobs::get(Key key, const CallOptions& options) const {
    return keyed_call<std::optional<Blob>>(*this, OpType::get, &take_first<Blob, blob_of>,
                                           std::move(key), options);
}

Future<bool> Blobs::erase(Key key, const CallOptions& options) const {
    return keyed_call<bool>(*this, OpType::erase, &take_found, std::move(key), options);
}

Stream<BlobInfo> Blobs::entries(std::size_t page_size, const CallOptions& options) const {
    return stream_of<BlobInfo, info_of>(*this, OpType::scan, in_key_order, page_size, options);
}

}  // namespace sheaf
