// Looking does not change a file, and needs no right to change it. Linux only.
#include "file.hpp"

#include <sheaf/bulk.hpp>
#include <sheaf/structures.hpp>

#include <linux/capability.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <functional>
#include <future>
#include <thread>

namespace sheaf::test {
namespace {

namespace fs = std::filesystem;

enum class FileState : std::uint8_t { journal, wal, wal_with_log, wal_with_log_and_index };

constexpr auto file_states =
    std::to_array({FileState::journal, FileState::wal, FileState::wal_with_log,
                   FileState::wal_with_log_and_index});
constexpr const char* maps_people = R"("tables":{"people":"people"})";

/// A user's file that nobody has open. Where it has a log, only that holds the table.
struct UsersFile {
    explicit UsersFile(FileState state) {
        const Scratch origin;
        const Sql live(origin / "app.db");
        live(state == FileState::journal ? "" : "PRAGMA journal_mode = WAL");
        live(
            "CREATE TABLE people (id TEXT PRIMARY KEY, n INT); "
            "CREATE TABLE keyless (x, y, PRIMARY KEY (x, y)) WITHOUT ROWID;"
            "INSERT INTO people VALUES ('a', 1), ('b', 2)");
        live(state == FileState::wal ? "PRAGMA wal_checkpoint" : "");
        fs::copy(origin / "app.db", path);
        if (state >= FileState::wal_with_log) {
            fs::copy(origin / "app.db-wal", folder.path());
        }
        if (state == FileState::wal_with_log_and_index) {
            fs::copy(origin / "app.db-shm", folder.path());
        }
    }
    UsersFile(const UsersFile&) = delete;
    UsersFile& operator=(const UsersFile&) = delete;
    ~UsersFile() {
        std::error_code ignored;
        fs::permissions(folder.path(), fs::perms::owner_all, ignored);
    }

    void allow_writing(bool to_files, bool to_folder) const {
        const auto option = [](bool on) {
            return on ? fs::perm_options::add : fs::perm_options::remove;
        };
        for (const auto& file : fs::directory_iterator(folder.path())) {
            fs::permissions(file, fs::perms::owner_write, option(to_files));
        }
        fs::permissions(folder.path(), fs::perms::owner_write, option(to_folder));
    }

    /// The index of a log holds no data, and whoever opens the file first builds it anew.
    [[nodiscard]] std::map<std::string, std::string> contents() const {
        auto files = files_of(folder);
        if (files.contains("app.db-shm")) {
            files["app.db-shm"].clear();
        }
        return files;
    }

    Scratch folder;
    fs::path path = folder / "app.db";
};

/// Permissions bind even root in `action`, and in the threads that it starts.
void without_privileges(const std::function<void()>& action) {
    std::async(std::launch::async, [&] {
        __user_cap_header_struct header{.version = _LINUX_CAPABILITY_VERSION_3, .pid = 0};
        std::array<__user_cap_data_struct, 2> none{};
        REQUIRE(syscall(SYS_capset, &header, none.data()) == 0);
        action();
    }).get();
}

void check_reads_people(const Store& store) {
    const auto people = store.collection("people");
    CHECK(text(people.find_first("a").get()) == record("a", 1));
    CHECK(keys_of(people.find_many(Query().order_by("n")).get()) == "a b");
    CHECK(text(store.collection("unknown").find_first("a").get()) == "nothing");
}

void check_refuses_writes(const Store& store) {
    const auto people = store.collection("people");
    auto tick = store.tick();
    const auto update = people.update("a", R"({"n":5})");
    const auto found = people.find_first("a");
    const auto create = store.collection("own").create(record("c"));
    tick.end();
    CHECK(outcome(update) == "unauthorized");
    CHECK(text(found.get()) == record("a", 1));
    CHECK(outcome(create) == "unauthorized");
    const auto result = store.bulk().add(people.write().insert(record("c"))).execute().get();
    CHECK(result.errors.at(0).error.code() == ErrorCode::unauthorized);
}

}  // namespace

TEST_CASE("a file stays as it is when its entry is refused, whichever option is at fault") {
    for (const auto state : file_states) {
        const UsersFile file(state);
        const auto before = file.contents();
        for (const auto* options : {
                 R"("tables":{"people":"people","z":"missing"},"indexes":{"people":["n"]})",
                 R"("tables":{"keyless":"keyless"})",
                 R"("tables":{"people":"people"},"indexes":{"people":["n","missing"]})",
                 R"("tables":{"people":"people"},"indexes":{"own":["n"],"people":["missing"]})",
                 R"("indexes":{"own":["n"],"settings":["n"]})",
                 R"("indexes":{"own":["n"]},"readers":0)",
             }) {
            INFO(std::string(options), ", state ", static_cast<int>(state));
            auto config = sqlite_config(file.path, options);
            config.collections["settings"].kind = CollectionKind::dict;
            CHECK_CONTAINS(thrown([&] { Store::open(config); }), "config: ");
            CHECK((file.contents() == before));
        }
    }
}

TEST_CASE("no file is made for an entry that is refused") {
    const Scratch folder;
    const auto config = sqlite_config(folder / "typo.db", maps_people);
    CHECK_CONTAINS(thrown([&] { Store::open(config); }), "has no table");
    CHECK(files_of(folder).empty());
}

TEST_CASE("to open a file and read it changes nothing") {
    for (const auto state : file_states) {
        INFO("state ", static_cast<int>(state));
        const UsersFile file(state);
        const auto before = file.contents();
        const auto store = Store::open(sqlite_config(file.path, maps_people));
        check_reads_people(store);
        store.close();
        CHECK((file.contents() == before));
    }
}

TEST_CASE("to open a file of Sheaf's and read it changes nothing") {
    const Scratch folder;
    const auto config = sqlite_config(folder / "a.db", R"("indexes":{"own":["n","a.b"]})");
    Store::open(config).collection("own").create(record("a", 1)).get();
    const auto before = files_of(folder);
    CHECK(keys_of(Store::open(config).collection("own").find_all_by("n", 1).get()) == "a");
    CHECK((files_of(folder) == before));
}

TEST_CASE(
    "WAL mode comes with the first write, and Sheaf's tables with the first that needs them") {
    for (const auto state : file_states) {
        INFO("state ", static_cast<int>(state));
        const UsersFile file(state);
        const auto store = Store::open(sqlite_config(file.path, maps_people));
        const auto people = store.collection("people");
        check_reads_people(store);
        people.create(record("c")).get();
        CHECK(keys_of(people.find_many(Query()).get()) == "a b c");
        const auto* ours = "SELECT name FROM sqlite_schema WHERE name GLOB 'sheaf:*' ORDER BY 1";
        CHECK(Sql(file.path)(std::string("PRAGMA journal_mode;") + ours) == "wal");
        store.collection("own").create(record("a")).get();
        CHECK(Sql(file.path)(ours) == "sheaf:format sheaf:own:records sheaf:sequences");
        store.close();
        CHECK(files_of(file.folder).size() == 1);
    }
}

TEST_CASE("the switch to WAL mode waits for a reader, but no longer than the write may") {
    const UsersFile file(FileState::journal);
    const auto store = Store::open(sqlite_config(file.path, maps_people));
    const auto people = store.collection("people");
    const Sql reader(file.path);
    reader("BEGIN; SELECT * FROM people");
    const auto hasty =
        people.create(record("c"), {.batch = false, .timeout = std::chrono::milliseconds(1000)});
    const auto patient = people.create(record("d"), {.batch = false});
    CHECK(outcome(hasty) == "timeout");
    reader("COMMIT");
    CHECK(outcome(patient) == "ok");
    CHECK(reader("SELECT id FROM people") == "a b d");
}

TEST_CASE("half a transaction that a crash has left is rolled back") {
    const UsersFile file(FileState::journal);
    const Scratch crashed;
    const Sql live(file.path);
    live(
        "PRAGMA cache_size = 1; BEGIN; DELETE FROM people;"
        "INSERT INTO keyless VALUES (1, zeroblob(500000))");
    fs::copy(file.folder.path(), crashed.path());
    REQUIRE(files_of(crashed).size() == 2);
    check_reads_people(Store::open(sqlite_config(crashed / "app.db", maps_people)));
}

TEST_CASE("a read-only file can be read, and writes to it are unauthorized") {
    without_privileges([] {
        for (const auto state : file_states) {
            for (const auto& [files, folder] :
                 {std::pair{false, false}, {false, true}, {true, false}}) {
                // SQLite needs the folder only to make files.
                if (files && state == FileState::wal_with_log_and_index) {
                    continue;
                }
                INFO("state ", static_cast<int>(state), ", writable files ", files, ", folder ",
                     folder);
                const UsersFile file(state);
                file.allow_writing(files, folder);
                const auto before = files_of(file.folder);
                const auto store = Store::open(sqlite_config(
                    file.path, std::string(maps_people) + R"(,"indexes":{"people":["n"]})"));
                check_reads_people(store);
                check_refuses_writes(store);
                store.close();
                CHECK((files_of(file.folder) == before));
            }
        }
    });
}

TEST_CASE("a reader without the right to write keeps up with an owner who starts to write") {
    without_privileges([] {
        for (const auto state : {FileState::wal, FileState::wal_with_log, FileState::journal}) {
            INFO("state ", static_cast<int>(state));
            const UsersFile file(state);
            file.allow_writing(false, false);
            const auto store = Store::open(sqlite_config(file.path, maps_people));
            const auto people = store.collection("people");
            check_reads_people(store);
            file.allow_writing(true, true);

            std::atomic<bool> done = false;
            std::thread owner([&] {
                for (int round = 0; round < 30; ++round) {
                    Sql(file.path)("UPDATE people SET n = n + 1; PRAGMA wal_checkpoint");
                }
                done = true;
            });
            while (!done) {
                const auto both = people.find_many(Query()).try_get();
                CHECK((both &&
                       both.value().at(1)["n"].integer() == both.value().at(0)["n"].integer() + 1));
            }
            owner.join();
            CHECK(text(people.find_first("a").get()) == record("a", 31));
        }
    });
}

TEST_CASE("a read-only file of format 1 gives right answers") {
    without_privileges([] {
        const Scratch folder;
        const auto path = folder / "old.db";
        Sql{path}(read_file(source_dir() / "tests/plugins/sqlite/format-1-dotted.sql") +
                  "PRAGMA writable_schema = RESET; PRAGMA journal_mode = WAL");
        fs::permissions(path, fs::perms::owner_read);
        const auto before = files_of(folder);
        auto config = sqlite_config(path, R"("indexes":{"iris":["sepal.length"]})");
        config.collections["notes"].kind = CollectionKind::documents;
        const auto store = Store::open(config);
        CHECK(keys_of(store.collection("iris").find_all_by("sepal.length", 5.1).get()) ==
              "both flat");
        const auto notes = store.documents("notes");
        auto tick = store.tick();
        const auto drop = notes.drop("long");
        const auto hits = notes.search("โรงเรียน");
        tick.end();
        CHECK(outcome(drop) == "unauthorized");
        CHECK(hits.get().at(0).key == "long");
        store.close();
        CHECK((files_of(folder) == before));
    });
}

}  // namespace sheaf::test
