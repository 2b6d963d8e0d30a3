// Where a document holds a field that a query names.
#pragma once

#include "queries/comparand.hpp"
#include "records/layout.hpp"

#include <functional>
#include <string>
#include <string_view>

namespace sheaf::mongo {

/// Whether some document may have an array at that path, or on the way to it.
using MayHaveArrays = std::function<bool(const std::string& path)>;

class Field {
public:
    struct Found {
        Comparand value;
        /// The document's own value, if that is what was found.
        Value stored{};
        /// Whether the server takes the field to have this value too.
        bool regular = true;
    };

    /// It borrows the layout. With `as_text`, a name such as "created.$date" means the text that an
    /// item has there, and otherwise the date.
    Field(const Layout& layout, std::string name, bool as_text = false);

    [[nodiscard]] Found find(const Value& document) const;

    [[nodiscard]] const std::string& name() const noexcept { return name_; }
    /// What the server calls it. Empty if it has no safe name there.
    [[nodiscard]] const std::string& path() const noexcept { return path_; }
    [[nodiscard]] bool is_key() const noexcept { return name_ == layout_->key_field; }
    /// The type that a name such as "created.$date" asks for, or else BSON_TYPE_EOD.
    [[nodiscard]] bson_type_t wrapper() const noexcept { return wrapper_; }

    /// Appends filters that pass every document whose value is not regular, but for those in which
    /// it is an array. Unless `with_nulls`, they may also leave out those in which it is null.
    void add_irregular(Bson& alternatives, bool with_nulls,
                       const MayHaveArrays& may_have_arrays) const;

private:
    [[nodiscard]] bool is_hidden(std::string_view member) const;
    [[nodiscard]] Found find_key(const Value& document) const;

    const Layout* layout_;
    std::string name_;
    std::string path_;
    bson_type_t wrapper_ = BSON_TYPE_EOD;
};

}  // namespace sheaf::mongo
