#include <sheaf/effects.hpp>

#include "api/access.hpp"
#include "effects/resume.hpp"
#include "effects/stored.hpp"

namespace sheaf {

using detail::AsyncOperation;
using detail::Pipeline;
using detail::start_async;
using detail::Unpark;

Effects Store::effects() const {
    return Effects(detail::StoreAccess::context(*this));
}

Future<ResumeResult> Effects::resume(const ResumeOptions& options) const {
    return start_async<ResumeResult>(Pipeline::of(context_), [options](AsyncOperation& operation) {
        return detail::resume_effects(operation, options);
    });
}

Future<std::vector<StoredEffect>> Effects::list() const {
    return start_async<std::vector<StoredEffect>>(
        Pipeline::of(context_),
        [](AsyncOperation& operation) { return detail::list_effects(operation, false); });
}

Future<std::vector<StoredEffect>> Effects::parked() const {
    return start_async<std::vector<StoredEffect>>(
        Pipeline::of(context_),
        [](AsyncOperation& operation) { return detail::list_effects(operation, true); });
}

Future<void> Effects::retry(std::string_view id) const {
    return start_async<void>(Pipeline::of(context_),
                             [id = std::string(id)](AsyncOperation& operation) {
                                 return detail::unpark_one(operation, Unpark::retry, id);
                             });
}

Future<std::size_t> Effects::retry_all() const {
    return start_async<std::size_t>(Pipeline::of(context_), [](AsyncOperation& operation) {
        return detail::unpark(operation, Unpark::retry, nullptr);
    });
}

Future<void> Effects::discard(std::string_view id) const {
    return start_async<void>(Pipeline::of(context_),
                             [id = std::string(id)](AsyncOperation& operation) {
                                 return detail::unpark_one(operation, Unpark::discard, id);
                             });
}

}  // namespace sheaf
