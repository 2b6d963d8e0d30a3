// How blobs lie in a folder.
//
// A blob is the file at its key's path. What that cannot carry, which is metadata and a key that is
// no safe path, stands in a note: a JSON file at the same path under the folder ".sheaf".
#pragma once

#include <sheaf/structures/blobs.hpp>

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace sheaf::cli {

inline constexpr std::string_view notes_folder = ".sheaf";

/// Whether a key, taken as a path, names a plain file inside the folder.
bool is_safe_path(std::string_view key);

class FolderWriter {
public:
    /// Throws FatalError unless the folder is new or empty. So it holds no link that leads outside,
    /// and no file that could be overwritten.
    explicit FolderWriter(std::filesystem::path folder);

    /// Throws FatalError.
    void write(const std::string& key, const Blob& blob);

private:
    /// Makes the folders above `name`, and returns whether a new file can have that name.
    [[nodiscard]] bool prepare_path(const std::filesystem::path& name) const;
    void write_file(const std::filesystem::path& name, std::string_view bytes) const;

    std::filesystem::path folder_;
    std::uint64_t renamed_ = 0;
};

struct BlobFile {
    std::string key;
    std::string bytes;
    std::string metadata = "{}";
};

/// Reads the file `name` in `folder`, and its note. Throws an Error for either.
BlobFile read_blob(const std::filesystem::path& folder, const std::filesystem::path& name,
                   std::size_t max_bytes, std::size_t max_note_bytes);

}  // namespace sheaf::cli
