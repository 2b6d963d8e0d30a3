// Which file a `library` stands for.
#include "tiny.hpp"

using namespace sheaf;
using namespace sheaf::test;
namespace fs = std::filesystem;

namespace {

#ifdef _WIN32
constexpr const char* separator = ";";
#else
constexpr const char* separator = ":";
#endif

/// A scratch folder to put copies of a plugin in. The configuration is in its etc/.
struct Folders {
    fs::path place(const fs::path& folder, const std::string& name = "mine") const {
        const auto file = (root / folder / file_of(name)).make_preferred();
        fs::create_directories(file.parent_path());
        fs::copy_file(tiny("owner"), file);
        return file;
    }

    [[nodiscard]] Config config(const std::string& library, const std::string& paths = "") const {
        return Config::parse(
            "plugins: [{library: " + quote(library) + "}]\nplugin_paths: [" + paths + "]",
            root / "etc" / "app.yaml");
    }

    [[nodiscard]] fs::path chosen(const std::string& library, const std::string& paths = "") const {
        return Store::open(config(library, paths)).plugins().at(0).library.lexically_normal();
    }

    Scratch scratch;
    fs::path root = scratch.path();
};

class WorkingDirectory {
public:
    explicit WorkingDirectory(const fs::path& folder) { fs::current_path(folder); }
    WorkingDirectory(const WorkingDirectory&) = delete;
    WorkingDirectory& operator=(const WorkingDirectory&) = delete;
    ~WorkingDirectory() {
        std::error_code ignored;
        fs::current_path(before_, ignored);
    }

private:
    fs::path before_ = fs::current_path();
};

}  // namespace

TEST_CASE_FIXTURE(Folders, "a bare name is looked for in plugin_paths, then SHEAF_PLUGIN_PATH") {
    const Variable path("SHEAF_PLUGIN_PATH", shown(root / "c") + separator + shown(root / "d"));
    for (const auto* folder : {"d", "c", "etc/b", "etc/a"}) {
        const auto nearest = place(folder);
        CHECK(chosen("mine", "a, b") == nearest);
    }
}

TEST_CASE_FIXTURE(Folders, "a failure lists the paths tried, with the installed folder last") {
    const Variable path("SHEAF_PLUGIN_PATH", shown(root / "c"));
    const auto installed = fs::canonical(binary_dir()) / "lib" / "sheaf";
    const auto file = file_of("mine");
    CHECK_CONTAINS(opening(config("mine", "a")),
                   R"(cannot find the library "mine"; tried )" + shown(root / "etc" / "a" / file) +
                       ", " + shown(root / "c" / file) + ", " + shown(installed / file));
}

TEST_CASE_FIXTURE(Folders, "a misspelt name gets a suggestion") {
    place("etc/a", "postgres");
    CHECK_CONTAINS(opening(config("postgers", "a")), R"(did you mean "postgres"?)");
}

TEST_CASE_FIXTURE(Folders, "the working directory is never searched") {
    const WorkingDirectory here(place("here").parent_path());
    const Variable path("SHEAF_PLUGIN_PATH", std::string(separator) + separator);
    for (const auto& library : {std::string("mine"), file_of("mine")}) {
        CHECK_CONTAINS(opening(config(library)), "cannot find the library");
        CHECK_CONTAINS(opening({.plugins = {{.library = library}}}), "cannot find the library");
    }
}

TEST_CASE_FIXTURE(Folders, "a broken library is not passed over for one further down the list") {
    place("etc/b");
    scratch.write("etc/a/" + file_of("mine"), "not a library");
    CHECK_CONTAINS(opening(config("mine", "a, b")), "cannot load");
}

TEST_CASE_FIXTURE(Folders, "a path is relative to the configuration, and may omit its suffix") {
    const auto file = place("etc/lib");
    CHECK(chosen("lib/" + file_of("mine")) == file);
    CHECK(chosen("./lib/sheaf_mine") == file);
    CHECK(chosen(shown(file)) == file);
    CHECK(chosen(file_of("mine"), "lib") == file);
    const auto beside = place("etc");
    CHECK(chosen(file_of("mine"), "lib") == beside);
}

TEST_CASE_FIXTURE(Folders, "a folder's name may hold spaces and any letter") {
    const auto file = place(u8"etc/m\u00F3dulos \u63D2\u4EF6");
    CHECK(chosen("mine", quote(shown(file.parent_path()))) == file);
}
