// The writes of a `batched()`, from the first one to the commit.
#pragma once

#include "structures/access.hpp"

#include <cstddef>
#include <vector>

namespace sheaf::detail {

class WriteBuffer {
public:
    explicit WriteBuffer(const Structure& structure)
        : pipeline_(StructureAccess::pipeline(structure)),
          store_(pipeline_.loop()),
          info_(&StructureAccess::info(structure)) {}

    /// Adds the write that `fill(request, limits)` describes, or throws and changes nothing.
    template <class Fill>
    void add(OpType type, Fill fill) {
        Request request(*info_, type);
        try {
            const auto& limits = pipeline_.catalog().limits();
            fill(request, limits);
            append(request, limits);
        } catch (const Error& cause) {
            throw error_about(request, cause.code(), cause.what());
        }
    }

    [[nodiscard]] const Pipeline& pipeline() const noexcept { return pipeline_; }
    [[nodiscard]] std::size_t size() const noexcept { return requests_.size(); }
    [[nodiscard]] std::size_t bytes() const noexcept { return bytes_; }

    /// Sends the writes as one atomic hook call. It may be called once.
    Future<void> commit(const CallOptions& options);

private:
    /// Moves from `request`, unless it throws.
    void append(Request& request, const Limits& limits);
    Job make_job(const CallOptions& options);

    Pipeline& pipeline_;
    Ref<Context> store_;
    const CollectionInfo* info_;
    std::vector<Request> requests_;
    std::size_t bytes_ = 0;
};

}  // namespace sheaf::detail
