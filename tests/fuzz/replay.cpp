// Runs a fuzz target once on each file of a folder, in builds without libFuzzer.
#include "fuzz.hpp"

#include <filesystem>
#include <fstream>
#include <vector>

int main(int argc, char** argv) {
    if (argc != 2 || !std::filesystem::is_directory(argv[1])) {
        std::fputs("expected the folder of a corpus\n", stderr);
        return 2;
    }
    int inputs = 0;
    for (const auto& file : std::filesystem::directory_iterator(argv[1])) {
        std::fprintf(stderr, "%s\n", file.path().filename().string().c_str());
        // Of the exact size, so that AddressSanitizer sees a read past the end.
        std::vector<std::uint8_t> bytes(static_cast<std::size_t>(file.file_size()));
        std::ifstream in(file.path(), std::ios::binary);
        in.read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()));
        sheaf::fuzz::require(in.good(), "the corpus can be read");
        LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
        ++inputs;
    }
    sheaf::fuzz::require(inputs > 0, "the corpus is not empty");
}
