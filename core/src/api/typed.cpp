#include <sheaf/typed.hpp>

namespace sheaf::detail {

Error encode_error(const Collection& collection) {
    return {ErrorCode::bad_request, "a value for " + quote(collection.name()) +
                                        " cannot be made an item: " + current_error().what()};
}

Error decode_error(const Collection& collection, const Item& item, bool written) {
    const auto key = item[collection.key_field()].key_text();
    return {ErrorCode::backend, (key ? "the item " + quote(*key) : "an item") + " of " +
                                    quote(collection.name()) + (written ? " is stored, but" : "") +
                                    " does not fit its type: " + current_error().what()};
}

}  // namespace sheaf::detail
