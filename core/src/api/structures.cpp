// How a store hands out structures.
#include <sheaf/structures.hpp>

#include "api/access.hpp"

namespace sheaf {
namespace {

const detail::CollectionInfo& declared_as(CollectionKind kind, const Store& store,
                                          std::string_view name) {
    const auto& info = detail::StoreAccess::pipeline(store).catalog().collection(name);
    if (info.kind != kind) {
        throw Error(ErrorCode::bad_request,
                    "the collection " + quote(name) + " is of the kind " +
                        std::string(to_string(info.kind)) + "; declare it under `collections` " +
                        "with `kind: " + std::string(to_string(kind)) + '`');
    }
    return info;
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

}  // namespace sheaf
