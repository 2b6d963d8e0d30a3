// How a store hands out structures, and the members that all of them share.
#include "structures/single_call.hpp"
#include "structures/write_buffer.hpp"

#include <sheaf/detail/promise.hpp>

namespace sheaf {
namespace {

const detail::CollectionInfo& declared_as(CollectionKind kind, const Store& store,
                                          std::string_view name) {
    const auto& info = detail::StoreAccess::engine(store).collection(name);
    if (info.kind != kind) {
        throw Error(ErrorCode::bad_request,
                    "the collection " + quote(name) + " is of the kind " +
                        std::string(to_string(info.kind)) + "; declare it under `collections` " +
                        "with `kind: " + std::string(to_string(kind)) + '`');
    }
    return info;
}

std::uint64_t take_size(detail::State& state, bool /*consume*/) {
    return static_cast<std::uint64_t>(detail::number_of(state));
}

Error batch_has_ended() {
    return {ErrorCode::bad_request, "this batch was committed or moved from; begin another"};
}

}  // namespace

Dict Store::dict(std::string_view name) const {
    return {context_, declared_as(CollectionKind::dict, *this, name)};
}

List Store::list(std::string_view name) const {
    return {context_, declared_as(CollectionKind::list, *this, name)};
}

Log Store::log(std::string_view name) const {
    return {context_, declared_as(CollectionKind::log, *this, name)};
}

Blobs Store::blobs(std::string_view name) const {
    return {context_, declared_as(CollectionKind::blobs, *this, name)};
}

Documents Store::documents(std::string_view name) const {
    return {context_, declared_as(CollectionKind::documents, *this, name)};
}

const std::string& Structure::name() const noexcept {
    return info_->name;
}

Future<std::uint64_t> Structure::size(const CallOptions& options) const {
    return detail::single_call<std::uint64_t>(*this, OpType::size, &take_size, options,
                                              detail::no_input);
}

StructureBatch::StructureBatch(const Structure& structure)
    : buffer_(std::make_unique<detail::WriteBuffer>(structure)) {}
StructureBatch::StructureBatch(StructureBatch&& other) noexcept = default;
StructureBatch& StructureBatch::operator=(StructureBatch&& other) noexcept = default;
StructureBatch::~StructureBatch() = default;

std::size_t StructureBatch::size() const noexcept {
    return buffer_ ? buffer_->size() : 0;
}

std::size_t StructureBatch::bytes() const noexcept {
    return buffer_ ? buffer_->bytes() : 0;
}

Future<void> StructureBatch::commit(const CallOptions& options) {
    const auto buffer = std::move(buffer_);
    return buffer ? buffer->commit(options) : detail::failed_future<void>(batch_has_ended());
}

detail::WriteBuffer& StructureBatch::buffer() const {
    if (!buffer_) {
        throw batch_has_ended();
    }
    return *buffer_;
}

}  // namespace sheaf
