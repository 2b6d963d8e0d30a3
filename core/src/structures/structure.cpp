// The members that all structures, and all their batches, share.
#include "structures/single_call.hpp"
#include "structures/write_buffer.hpp"

#include <sheaf/detail/promise.hpp>

namespace sheaf {
namespace {

std::uint64_t take_size(detail::State& state, bool /*consume*/) {
    return static_cast<std::uint64_t>(detail::number_of(state));
}

Error batch_has_ended() {
    return {ErrorCode::bad_request, "this batch was committed or moved from; begin another"};
}

}  // namespace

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
