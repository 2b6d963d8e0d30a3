// A table t of a random schema, filled through plain SQL.
#pragma once

#include <cstddef>
#include <random>
#include <string>
#include <vector>

namespace sheaf::test {

/// Its key is `id`, and `seq` numbers its rows.
class RandomTable {
public:
    struct Column {
        std::string name;
        std::string type;
    };

    explicit RandomTable(unsigned seed);

    std::size_t below(std::size_t bound) { return random_() % bound; }
    template <class T>
    const T& one_of(const std::vector<T>& choices) {
        return choices[below(choices.size())];
    }

    std::string schema;
    /// Statements of which the table may refuse some.
    std::vector<std::string> inserts;
    /// The key's comes first.
    std::vector<Column> columns;
    /// A SELECT of every cell, with its storage class and its exact value.
    std::string dump;

private:
    void draw_schema();
    void draw_rows();
    std::string draw_key(std::size_t family, int row);

    std::mt19937 random_;
};

}  // namespace sheaf::test
