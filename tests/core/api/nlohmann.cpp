// Types that nlohmann/json converts, and the field that is named when it cannot.
#include <support/rig.hpp>

#include <sheaf/nlohmann.hpp>

#include <limits>
#include <map>

namespace shop {

struct Line {
    std::string sku;
    double price = 0;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Line, sku, price)

struct Day {
    std::string text;
};

inline void to_json(nlohmann::json& json, const Day& day) {
    json = day.text;
}

inline void from_json(const nlohmann::json& json, Day& day) {
    day.text = json.get<std::string>();
    if (day.text.size() != 10) {
        throw std::invalid_argument("not a date");
    }
}

// Its fields are not read in the order of their names, and "sku" is at two levels.
struct Sale {
    std::string id;
    int quantity = 0;
    std::string note;
    std::vector<Line> lines;
    Day due;
    std::map<std::string, int> stock;
    std::string sku;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Sale, id, quantity, note, lines, due, stock, sku)

}  // namespace shop

namespace sheaf::test {
namespace {

using nlohmann::json;

static_assert(HasCodec<shop::Sale> && HasCodec<json> && !HasCodec<Memory>);

struct SaleRig : Rig {
    /// The message for an item that has `value` at that JSON pointer, or without one, nothing.
    [[nodiscard]] std::string fault(const std::string& pointer,
                                    const std::optional<json>& value = {}) const {
        json altered(sale);
        const json::json_pointer place(pointer);
        if (value) {
            altered[place] = *value;
        } else {
            altered[place.parent_pointer()].erase(place.back());
        }
        return thrown([&] { (void)sales.decode(Item(altered.dump())); });
    }

    shop::Sale sale{"s", 1, "", {{"a", 1.5}, {"b", 0.1}, {"c", 3}}, {"2030-01-02"}, {{"x", 1}}, ""};
    TypedCollection<shop::Sale> sales{open_serving()};
};

TEST_CASE_FIXTURE(SaleRig, "a type with to_json and from_json goes there and back") {
    sales.create(sale);
    const auto found = sales.find_first("s");
    const auto plain = store().collection<json>("todos").find_first("s");
    loop.run();
    CHECK(found.get()->lines.at(1).price == 0.1);
    CHECK(plain.get().value().dump() == json(sale).dump());
    CHECK(store().collection<json>("todos").encode(json::object()) == "{}");
}

TEST_CASE_FIXTURE(SaleRig, "a field of the wrong type is named, at any depth") {
    CHECK(fault("/note", json(5)) == R"(backend: the item "s" of "todos" does not fit its type: )"
                                     R"(the field "note": type must be string, but is number)");
    CHECK_CONTAINS(fault("/id", json(nullptr)), R"(the field "id": )");
    CHECK_CONTAINS(fault("/quantity", json("1")), R"(the field "quantity": )");
    CHECK_CONTAINS(fault("/sku", json::array({1})), R"(the field "sku": )");
    CHECK_CONTAINS(fault("/lines", json::object({{"a", 1}})), R"(the field "lines": )");
    CHECK_CONTAINS(fault("/lines/0", json(1)), R"(the field "lines[0]": )");
    CHECK_CONTAINS(fault("/lines/1/price", json("1")), R"(the field "lines[1].price": )");
    CHECK_CONTAINS(fault("/lines/2/sku", json(true)), R"(the field "lines[2].sku": )");
    CHECK_CONTAINS(fault("/stock/y", json("1")), R"(the field "stock.y": )");
    CHECK(fault("/unknown", json(1)) == "ok");
}

TEST_CASE_FIXTURE(SaleRig, "a missing field is named with its path") {
    CHECK_CONTAINS(fault("/note"), R"(the field "note": it is missing)");
    CHECK_CONTAINS(fault("/sku"), R"(the field "sku": it is missing)");
    CHECK_CONTAINS(fault("/lines/1/price"), R"(the field "lines[1].price": it is missing)");
    CHECK_CONTAINS(fault("/lines/2/sku"), R"(the field "lines[2].sku": it is missing)");
}

TEST_CASE_FIXTURE(SaleRig, "the host's own exception keeps its words, and gains the field") {
    CHECK_CONTAINS(fault("/due", json("soon")), R"(not a date (the last field read was "due"))");
}

TEST_CASE_FIXTURE(SaleRig, "in a large item the search is bounded, and names no innocent field") {
    sale.lines.resize(300);
    CHECK_CONTAINS(fault("/lines/277/sku", json(1)), R"(the field "lines[277].sku": )");
    sale.lines.clear();
    sale.note.assign(std::size_t{1} << 17U, 'x');
    for (int i = 0; i < 100; ++i) {
        sale.stock[std::to_string(i)] = i;
    }
    CHECK_CONTAINS(fault("/stock/y", json("1")), R"(the field "stock": type must be number)");
}

TEST_CASE_FIXTURE(SaleRig, "a number that the library cannot parse is named") {
    CHECK_CONTAINS(thrown([&] { (void)sales.decode(Item(R"({"a":1,"b":[0,{"c":1e400}]})")); }),
                   R"(the field "b[1].c": )");
}

TEST_CASE_FIXTURE(SaleRig, "a value that JSON cannot hold is refused by its field") {
    sale.lines[1].price = std::numeric_limits<double>::quiet_NaN();
    CHECK_CONTAINS(message(sales.create(sale)), R"(the field "lines[1].price": JSON has no)");
    sale.lines[1] = {"\xFF", 1};
    CHECK_CONTAINS(message(sales.create(sale)), R"(the field "lines[1].sku": invalid UTF-8)");
    CHECK(sent().empty());
}

}  // namespace
}  // namespace sheaf::test
