// Key order, which is that of the keys' text, through the index of the key's column.
#pragma once

#include "mapped/source.hpp"

#include <cstdint>
#include <optional>
#include <string>

namespace sheaf::sqlite {

/// The key's text, compared by its bytes, for keys of any storage class.
std::string key_text_sql(const Source& source);

/// It holds for one query, since it depends on the keys that there are.
class KeyOrder {
public:
    KeyOrder(Source& source, Parameters& parameters);

    [[nodiscard]] bool has_mixed_keys() const noexcept { return classes_.are_mixed(); }
    /// What to order by.
    [[nodiscard]] std::string sql() const;
    /// The condition for coming after a key.
    [[nodiscard]] std::string is_after(const std::string& key) const;

    /// Whether the keys are numbers, which have an index that SQLite cannot use for `sql`.
    [[nodiscard]] bool needs_candidates() const;
    /// A SELECT of keys whose rows meet `where`, among them the first `count` of those in key
    /// order. If `where` has the condition for `after`, naming that key here saves time.
    [[nodiscard]] std::string candidates(const std::string& where,
                                         const std::optional<std::string>& after,
                                         std::int64_t count) const;

private:
    /// Whether the stored keys sort as their text does.
    [[nodiscard]] bool is_native() const noexcept;

    Source* source_;
    Parameters* parameters_;
    Source::KeyClasses classes_;
};

}  // namespace sheaf::sqlite
