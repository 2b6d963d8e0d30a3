// The types that need no store: enumerators, errors, JSON, items, keys and queries.
#include "../fixture.hpp"

#include <cstdint>
#include <initializer_list>
#include <stdexcept>

namespace frozen {
namespace {

template <class Enum>
std::string names_of(std::initializer_list<Enum> values) {
    std::string names;
    for (const auto value : values) {
        names += names.empty() ? "" : " ";
        names += to_string(value);
    }
    return names;
}

}  // namespace

TEST_CASE("error codes keep their names") {
    using enum sheaf::ErrorCode;
    CHECK(names_of({bad_request, not_found, conflict, unauthorized, unhandled, unsupported,
                    too_large, overloaded, unavailable, timeout, outcome_unknown, cancelled, closed,
                    backend, config, plugin}) ==
          "bad_request not_found conflict unauthorized unhandled unsupported too_large overloaded "
          "unavailable timeout outcome_unknown cancelled closed backend config plugin");
}

TEST_CASE("operation types keep their names, and say whether they read") {
    using enum sheaf::OpType;
    const auto reads = {find,       find_all_by, query,       size,         get,          scan,
                        list_slice, log_range,   search_text, search_fuzzy, search_vector};
    const auto others = {create,       update,      upsert,        remove,         bulk_insert,
                         bulk_update,  bulk_patch,  bulk_delete,   reserve,        commit,
                         rollback,     effect,      put,           erase,          list_push,
                         list_prepend, list_insert, list_pop_back, list_pop_front, log_append,
                         index};
    CHECK(names_of(reads) ==
          "find find_all_by query size get scan list_slice log_range search_text search_fuzzy "
          "search_vector");
    CHECK(names_of(others) ==
          "create update upsert remove bulk_insert bulk_update bulk_patch bulk_delete reserve "
          "commit rollback effect put erase list_push list_prepend list_insert list_pop_back "
          "list_pop_front log_append index");
    for (const auto type : reads) {
        CHECK(sheaf::is_read(type));
    }
    for (const auto type : others) {
        CHECK_FALSE(sheaf::is_read(type));
    }
}

TEST_CASE("hooks keep their names and tiers") {
    using enum sheaf::Hook;
    CHECK(names_of({batch, batch_fetch, batch_fetch_by, batch_mutate, fetch_first, fetch_many,
                    create_item, update_item, upsert_item, delete_item}) ==
          "batch batch_fetch batch_fetch_by batch_mutate fetch_first fetch_many create_item "
          "update_item upsert_item delete_item");
    CHECK(names_of({create_many, update_many, delete_many, before_fetch, after_fetch,
                    before_mutation, after_mutation, execute_bulk, reserve, end_session,
                    effect_hook, effect_action, structure}) ==
          "create_many update_many delete_many before_fetch after_fetch before_mutation "
          "after_mutation execute_bulk reserve end_session effect_hook effect_action structure");
    CHECK(sheaf::tier_of(batch) == "1");
    CHECK(sheaf::tier_of(batch_mutate) == "2");
    CHECK(sheaf::tier_of(fetch_first) == "3");
    CHECK(sheaf::tier_of(execute_bulk) == "other");
}

TEST_CASE("the other enumerators keep their names") {
    {
        using enum sheaf::CollectionKind;
        CHECK(names_of({records, dict, list, log, blobs, documents}) ==
              "records dict list log blobs documents");
    }
    {
        using enum sheaf::LogLevel;
        CHECK(names_of({debug, info, warning, error}) == "debug info warning error");
    }
    {
        using enum sheaf::FlushReason;
        CHECK(names_of({tick, delay, max_wait, max_size, max_bytes, flush, close, wave, order,
                        unqueued}) ==
              "tick delay max_wait max_size max_bytes flush close wave order unqueued");
    }
    CHECK(names_of({sheaf::EffectKind::hook, sheaf::EffectKind::action}) == "hook action");

    using enum sheaf::FetchPolicy;
    CHECK(sheaf::parse_fetch_policy("cache-first") == cache_first);
    CHECK(sheaf::parse_fetch_policy("cache-and-fetch") == cache_and_fetch);
    CHECK(sheaf::parse_fetch_policy("fetch-only") == fetch_only);
    CHECK(sheaf::parse_fetch_policy("cache-only") == cache_only);
    CHECK(sheaf::parse_fetch_policy("no-cache") == no_cache);
    CHECK_FALSE(sheaf::parse_fetch_policy("no such policy").has_value());
}

TEST_CASE("the version has three parts") {
    std::istringstream parts{std::string(sheaf::version())};
    int first = 0;
    int second = -1;
    int third = -1;
    char dot = 0;
    parts >> first >> dot >> second >> dot >> third;
    CHECK(first >= 1);
    CHECK(second >= 0);
    CHECK(third >= 0);
}

TEST_CASE("a Result holds a value or an Error") {
    const sheaf::Error error(ErrorCode::conflict, "taken");
    const std::runtime_error& base = error;
    CHECK(error.code() == ErrorCode::conflict);
    CHECK(std::string(base.what()) == "taken");

    const sheaf::Result<int> good = 7;
    const sheaf::Result<int> bad = error;
    CHECK(good.ok());
    CHECK(good.value() == 7);
    CHECK(sheaf::Result<std::string>(std::string("moved")).value() == "moved");
    CHECK_THROWS_AS(static_cast<void>(good.error()), std::logic_error);
    CHECK_FALSE(static_cast<bool>(bad));
    CHECK(thrown([&] { return bad.value(); }) == "conflict");

    const sheaf::Result<void> done;
    const sheaf::Result<void> failed = error;
    CHECK(done.ok());
    CHECK(thrown([&] { done.value(); }) == "ok");
    CHECK(outcome(failed) == "conflict");
    CHECK(thrown([&] { failed.value(); }) == "conflict");
}

TEST_CASE("Json reads values without rewriting them") {
    using Type = sheaf::Json::Type;
    const sheaf::Json json(
        R"( {"s":"a\u00e9\n","i":-7,"d":1.50,"b":true,"z":null,"o":{"k":[1,2]}} )");
    CHECK(json.type() == Type::object);
    CHECK(json["s"].type() == Type::string);
    CHECK(json["i"].type() == Type::number);
    CHECK(json["b"].type() == Type::boolean);
    CHECK(json["z"].type() == Type::null);
    CHECK(json.at_path("o.k").type() == Type::array);
    CHECK(json["absent"].type() == Type::missing);
    CHECK(json["z"].exists());
    CHECK_FALSE(sheaf::Json().exists());

    CHECK(json["s"].string() == "a\xC3\xA9\n");
    CHECK(json["s"].is_string("a\xC3\xA9\n"));
    CHECK(json["i"].integer() == -7);
    CHECK(json["i"].is_integer());
    CHECK(json["i"].key_text() == "-7");
    CHECK(json["d"].text() == "1.50");
    CHECK(json["d"].number() == 1.5);
    CHECK_FALSE(json["d"].is_integer());
    CHECK_FALSE(json["b"].key_text().has_value());
    CHECK(json["b"].boolean());
    CHECK(thrown([&] { return json["s"].integer(); }) == "bad_request");

    std::string names;
    for (const auto& [name, value] : json) {
        names += name.string();
    }
    CHECK(names == "sidbzo");
    sheaf::Json::Iterator element = json.at_path("o.k").begin();
    const sheaf::Json::Member first = *element;
    CHECK_FALSE(first.name.exists());
    CHECK(first.value.integer() == 1);
    ++element;
    CHECK(element->value.integer() == 2);
    element++;
    const sheaf::Json::End end = sheaf::Json::end();
    CHECK((element == end));

    std::string quoted = "=";
    sheaf::append_quoted(quoted, "a\\b");
    CHECK(quoted == R"(="a\\b")");
    CHECK(sheaf::quote("say \"hi\"") == R"("say \"hi\"")");
    const auto control = sheaf::quote("\n\x01");
    CHECK(sheaf::Json(control).string() == "\n\x01");
}

TEST_CASE("an item is the text of one JSON object") {
    const sheaf::Item item(R"({"id": 7, "n": 1.50})");
    const sheaf::Item empty;
    CHECK(item.text() == R"({"id": 7, "n": 1.50})");
    CHECK(item.json().type() == sheaf::Json::Type::object);
    CHECK(item["n"].text() == "1.50");
    CHECK(empty.text() == "{}");
    CHECK(item == sheaf::Item(item.text()));
    CHECK(item != empty);
    CHECK(thrown([] { return sheaf::Item("[1]"); }) == "bad_request");
    CHECK(thrown([] { return sheaf::Item(R"({"a":1,"a":2})"); }) == "bad_request");
}

TEST_CASE("keys compare by their text") {
    const sheaf::Key number = 7;
    const sheaf::Key word = "7";
    CHECK(number == word);
    CHECK(number.is_integer());
    CHECK_FALSE(word.is_integer());
    CHECK(number.text() == "7");
    CHECK(sheaf::Key(std::string("a")).text() == "a");
    CHECK(sheaf::Key(std::string_view("a")) != word);
    CHECK(sheaf::Key(std::uint8_t{7}) == number);
    CHECK(sheaf::Key(sheaf::Json("7")).is_integer());
    CHECK(thrown([] { return sheaf::Key(sheaf::Json("true")); }) == "bad_request");
}

TEST_CASE("scalars and queries are written as JSON") {
    const auto json_of = [](const sheaf::Scalar& scalar) { return std::string(scalar.json()); };
    CHECK(json_of(nullptr) == "null");
    CHECK(json_of(true) == "true");
    CHECK(json_of(-7) == "-7");
    CHECK(json_of(0.5) == "0.5");
    CHECK(json_of("a") == R"("a")");
    CHECK(json_of(std::string("a")) == R"("a")");
    CHECK(json_of(std::string_view("a")) == R"("a")");
    CHECK(json_of(sheaf::Json("1.50")) == "1.50");
    CHECK(json_of(sheaf::Json()) == "null");

    const std::string written = sheaf::Query().where("a.b", 1).limit(10).offset(20).json();
    const sheaf::Json query(written);
    const sheaf::Json condition = query["where"].begin()->value;
    CHECK(condition["field"].string() == "a.b");
    CHECK(condition["compare"].string() == "eq");
    CHECK(condition["value"].integer() == 1);
    CHECK(query["limit"].integer() == 10);
    CHECK(query["offset"].integer() == 20);
}

}  // namespace frozen
