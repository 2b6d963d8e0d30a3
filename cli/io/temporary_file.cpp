#include "io/temporary_file.hpp"

#include "text/fatal_error.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <sys/stat.h>
#ifdef _WIN32
#include <io.h>
#include <share.h>

#include <random>
#else
#include <unistd.h>

#include <cstdlib>
#endif

namespace sheaf::cli {
namespace {

#ifdef _WIN32
constexpr std::string_view folder_variable = "TMP";

int create_temporary(const std::filesystem::path& folder) {
    std::random_device random;
    const auto path = folder / fmt::format("sheaf-{:08x}{:08x}.tmp", random(), random());
    return _wsopen(path.c_str(),
                   _O_CREAT | _O_EXCL | _O_RDWR | _O_BINARY | _O_TEMPORARY | _O_NOINHERIT,
                   _SH_DENYRW, _S_IREAD | _S_IWRITE);
}
#else
constexpr std::string_view folder_variable = "TMPDIR";

int create_temporary(const std::filesystem::path& folder) {
#ifdef O_TMPFILE
    const int unnamed = open(folder.c_str(), O_TMPFILE | O_EXCL | O_RDWR | O_CLOEXEC, 0600);
    if (unnamed >= 0) {
        return unnamed;
    }
#endif
    // Not every file system has files without a name. This one has a name only while it is empty.
    auto name = (folder / "sheaf-XXXXXX").string();
    const int named = mkstemp(name.data());
    if (named >= 0) {
        unlink(name.c_str());
    }
    return named;
}
#endif

}  // namespace

TemporaryFile::TemporaryFile() {
    std::error_code error;
    folder_ = std::filesystem::temp_directory_path(error);
    if (error) {
        throw FatalError(
            fmt::format("cannot use the folder for temporary files: {}; name one in {}",
                        error.message(), folder_variable));
    }
    const int descriptor = create_temporary(folder_);
    if (descriptor < 0) {
        throw_error("create");
    }
    file_.reset(fdopen(descriptor, "w+b"));
    if (!file_) {
        close(descriptor);
        throw_error("open");
    }
}

void TemporaryFile::write(std::string_view bytes) {
    if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size()) {
        throw_error("write");
    }
}

void TemporaryFile::rewind() {
    if (std::exchange(writing_, false) && std::fflush(file_.get()) != 0) {
        throw_error("write");
    }
    if (std::fseek(file_.get(), 0, SEEK_SET) != 0) {
        throw_error("read");
    }
}

void TemporaryFile::read(std::span<char> into) {
    if (std::fread(into.data(), 1, into.size(), file_.get()) != into.size()) {
        errno = std::ferror(file_.get()) != 0 ? errno : EIO;
        throw_error("read");
    }
}

void TemporaryFile::throw_error(std::string_view verb) const {
    const auto cause = std::generic_category().message(errno);
    throw FatalError(fmt::format("cannot {} a temporary file in {}: {}; name another folder in {}",
                                 verb, to_utf8(folder_), cause, folder_variable));
}

}  // namespace sheaf::cli
