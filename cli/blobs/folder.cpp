#include "blobs/folder.hpp"

#include "formats/json_syntax.hpp"
#include "formats/members.hpp"
#include "io/files.hpp"
#include "text/decoder.hpp"
#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

namespace sheaf::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t note_format = 1;

#ifdef _WIN32
/// Whether Windows takes the name for a path, a stream, a device, or another name's short form.
bool is_special(std::string_view name) {
    const auto stem = lower_case(trim(name.substr(0, name.find('.'))));
    const bool is_port = (stem.starts_with("com") || stem.starts_with("lpt")) && stem.size() > 3 &&
                         stem.size() <= 5 && !(stem[3] >= 'a' && stem[3] <= 'z');
    return name.find_first_of("\\:*?\"<>|~") != std::string_view::npos || name.ends_with('.') ||
           name.ends_with(' ') || is_port || stem == "con" || stem == "prn" || stem == "aux" ||
           stem == "nul" || stem == "conin$" || stem == "conout$";
}
#else
bool is_special(std::string_view name) {
    return name == "." || name == "..";
}
#endif

bool is_safe_name(std::string_view name) {
    return !name.empty() && name.size() <= 255 && !is_special(name) &&
           std::none_of(name.begin(), name.end(),
                        [](char c) { return static_cast<unsigned char>(c) < 0x20; });
}

/// The end of the key, with its extension, in letters that are safe everywhere.
std::string substitute_name(std::string_view key, std::uint64_t number) {
    std::string name(key.substr(key.size() - std::min<std::size_t>(key.size(), 64)));
    std::replace_if(
        name.begin(), name.end(),
        [](char c) {
            return !(c >= 'a' && c <= 'z') && !(c >= 'A' && c <= 'Z') && !(c >= '0' && c <= '9') &&
                   c != '.' && c != '-';
        },
        '_');
    return fmt::format("renamed-{}-{}{}", number, name, name.ends_with('.') ? "_" : "");
}

std::string read_whole(const fs::path& path, std::size_t max_bytes) {
    try {
        InputFile file(to_utf8(path));
        if (file.size() > max_bytes) {
            throw Error(ErrorCode::too_large, fmt::format("it has {} bytes, and the limit is {}",
                                                          file.size(), max_bytes));
        }
        std::string bytes(file.size() + 1, '\0');
        std::size_t size = 0;
        while (const auto count = file.read(std::span(bytes).subspan(size))) {
            size += count;
        }
        if (size != file.size()) {
            reject("it changed while it was read");
        }
        bytes.pop_back();
        return bytes;
    } catch (const FatalError& error) {
        reject(error.what());
    }
}

void apply_note(std::string_view note, BlobFile& blob) {
    static constexpr auto names = std::to_array<std::string_view>({"format", "key", "metadata"});
    if (const auto problem = json_problem(note); !problem.empty()) {
        reject(problem);
    }
    if (const auto format = Json(note)["format"];
        !format.is_integer() || format.integer() != note_format) {
        reject(fmt::format("it is not of format {}, so a newer Sheaf may be needed", note_format));
    }
    const Members members(Json(note), names);
    blob.key = members.required("key", Json::Type::string).string();
    blob.metadata = members.required("metadata", Json::Type::object).text();
}

}  // namespace

bool is_safe_path(std::string_view key) {
    if (equals_ignoring_case(key.substr(0, key.find('/')), notes_folder)) {
        return false;
    }
    for (auto slash = key.find('/'); slash != std::string_view::npos; slash = key.find('/')) {
        if (!is_safe_name(key.substr(0, slash))) {
            return false;
        }
        key.remove_prefix(slash + 1);
    }
    return is_safe_name(key);
}

FolderWriter::FolderWriter(fs::path folder) : folder_(std::move(folder)) {
    std::error_code error;
    fs::create_directories(folder_, error);
    if (error || !fs::is_empty(folder_, error)) {
        throw FatalError("cannot export to " + to_utf8(folder_) + ": " +
                         (error ? error.message() : "the folder must be new or empty"));
    }
}

void FolderWriter::write(const std::string& key, const Blob& blob) {
    auto name = key;
    // A safe key may still clash: "a/b" with "a", or "A" with "a" where case does not count.
    for (int tries = 0; !is_safe_path(name) || !prepare_path(to_path(name)); ++tries) {
        if (tries == 100'000) {
            throw FatalError("cannot create files in " + to_utf8(folder_));
        }
        name = substitute_name(key, ++renamed_);
    }
    write_file(to_path(name), blob.bytes);

    if (name != key || blob.metadata.text() != "{}") {
        const auto note = notes_folder / to_path(name);
        if (!prepare_path(note)) {
            throw FatalError("cannot create " + to_utf8(folder_ / note));
        }
        write_file(note, fmt::format("{{\"format\":{},\"key\":{},\"metadata\":{}}}\n", note_format,
                                     sheaf::quote(key), blob.metadata.text()));
    }
}

bool FolderWriter::prepare_path(const fs::path& name) const {
    const auto path = folder_ / name;
    std::error_code error;
    fs::create_directories(path.parent_path(), error);
    return !error && fs::symlink_status(path, error).type() == fs::file_type::not_found;
}

void FolderWriter::write_file(const fs::path& name, std::string_view bytes) const {
    OutputFile file(to_utf8(folder_ / name));
    file.write(bytes);
    file.flush();
}

BlobFile read_blob(const fs::path& folder, const fs::path& name, std::size_t max_bytes,
                   std::size_t max_note_bytes) {
    BlobFile blob{.key = to_utf8(name), .bytes = read_whole(folder / name, max_bytes)};
    const auto note = folder / notes_folder / name;
    if (std::error_code absent; fs::is_regular_file(fs::symlink_status(note, absent))) {
        try {
            apply_note(read_whole(note, max_note_bytes), blob);
        } catch (const Error& error) {
            reject("its note in " + std::string(notes_folder) + ": " + error.what());
        }
    }
    if (!is_utf8(blob.key)) {
        reject("its name is not UTF-8");
    }
    return blob;
}

}  // namespace sheaf::cli
