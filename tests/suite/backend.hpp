// One suite, several backends: a test program links the suites that apply to its plugin, and
// defines `new_backend`.
#pragma once

#include <sheaf/config.hpp>

#include <memory>
#include <string>
#include <vector>

namespace sheaf::test {

/// An empty database that lives as long as this object.
///
/// Backends with a fixed schema offer the collections "alphas" and "betas", whose items have a
/// string key "id", and the optional fields "n", an integer, and "tag", a string.
class Backend {
public:
    struct Abilities {
        bool queries = true;
        bool find_all_by = true;
        bool upsert = true;
        /// Text, fuzzy and vector search of documents.
        bool search = true;
        /// Whether items come back byte for byte. Otherwise they are compared as JSON values,
        /// with a null field equal to a missing one.
        bool keeps_text = true;
        /// If not, a field that is null or missing is stored as 0 or "".
        bool has_nulls = true;
        bool assigns_keys = true;
    };

    Backend() = default;
    Backend(const Backend&) = delete;
    Backend& operator=(const Backend&) = delete;
    virtual ~Backend() = default;

    /// An entry for this database. Several stores and processes may use it at once.
    [[nodiscard]] virtual PluginConfig plugin() const = 0;
    [[nodiscard]] virtual Abilities abilities() const { return {}; }
    /// How many cases a property test should try, which is fewer where each is slow.
    [[nodiscard]] virtual int property_cases() const { return 100; }
    /// The items of "alphas" and of "betas" as two JSON arrays in key order, read without the
    /// plugin. It removes them. A backend that gives none is read through its plugin.
    [[nodiscard]] virtual std::vector<std::string> take_rows() const { return {}; }
};

std::unique_ptr<Backend> new_backend();

}  // namespace sheaf::test
