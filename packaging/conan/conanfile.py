"""The Conan 2 recipe. It builds the checkout that it is in: `conan create packaging/conan`."""

import re
from pathlib import Path
from typing import Any

from conan import ConanFile
from conan.errors import ConanInvalidConfiguration
from conan.tools.build import check_min_cppstd
from conan.tools.cmake import CMake, CMakeDeps, CMakeToolchain, cmake_layout
from conan.tools.files import copy

required_conan_version = ">=2.1"

CMAKE_OPTIONS = {
    "cli": "SHEAF_CLI",
    "sqlite": "SHEAF_PLUGIN_SQLITE",
    "rest": "SHEAF_PLUGIN_REST",
    "graphql": "SHEAF_PLUGIN_GRAPHQL",
    "mongo": "SHEAF_PLUGIN_MONGO",
}
FILES = ("CMakeLists.txt", "LICENSE", "NOTICE", "README.md", "packaging/debian/*")
FOLDERS = ("cli", "cmake", "config", "core", "docs", "examples", "plugin_api", "plugins")


class Sheaf(ConanFile):  # type: ignore[misc]
    name = "sheaf"
    description = "Turns many small data calls into few round trips"
    license = "MIT"
    topics = ("batching", "database", "sqlite", "mongodb", "rest", "graphql")
    package_type = "static-library"
    settings: Any = "os", "arch", "compiler", "build_type"
    options = {name: [True, False] for name in CMAKE_OPTIONS}
    default_options = {
        **dict.fromkeys(CMAKE_OPTIONS, True),
        "sqlite3/*:enable_fts5": True,
        "libcurl/*:with_nghttp2": True,
    }

    def checkout(self) -> Path:
        return Path(self.recipe_folder).parents[1]

    def enabled(self, option: str) -> bool:
        return bool(getattr(self.options, option))

    def set_version(self) -> None:
        project = (self.checkout() / "CMakeLists.txt").read_text(encoding="utf-8")
        self.version = re.findall(r"project\(sheaf\s+VERSION (\S+)", project)[0]

    def export_sources(self) -> None:
        for pattern in (*FILES, *(f"{folder}/*" for folder in FOLDERS)):
            copy(
                self,
                pattern,
                str(self.checkout()),
                self.export_sources_folder,
                excludes=("build", ".git", "*/build", "*/target", "*/node_modules"),
            )

    def requirements(self) -> None:
        self.requires("yaml-cpp/[>=0.7]")
        # The core has a private copy, so a host may use any other version.
        self.requires("fmt/[>=9.1]", visible=False)
        if self.enabled("cli"):
            self.requires("cli11/[>=2.1 <3]", visible=False)
            self.requires("simdjson/[>=3.0]")
            self.requires("zlib/[>=1.2.11 <2]")
        if self.enabled("sqlite"):
            self.requires("sqlite3/[>=3.37 <4]")
            self.requires("highway/[>=1.0.3 <2]")
            self.requires("utf8proc/[>=2.8 <3]")
        if self.enabled("rest") or self.enabled("graphql"):
            self.requires("libcurl/[>=7.80 <9]")
        if self.enabled("mongo"):
            self.requires("mongo-c-driver/[>=1.21 <3]")

    def validate(self) -> None:
        check_min_cppstd(self, 20)
        if self.settings.os != "Linux":
            raise ConanInvalidConfiguration("Sheaf's recipe supports only Linux")

    def layout(self) -> None:
        cmake_layout(self)

    def generate(self) -> None:
        toolchain = CMakeToolchain(self)
        for option, variable in CMAKE_OPTIONS.items():
            toolchain.cache_variables[variable] = self.enabled(option)
        toolchain.cache_variables["SHEAF_TESTS"] = False
        toolchain.cache_variables["SHEAF_EXAMPLES"] = False
        toolchain.generate()

        packages = CMakeDeps(self)
        # ConanCenter does not use the names of Highway's own CMake package.
        packages.set_property("highway", "cmake_file_name", "hwy")
        packages.set_property("highway::hwy", "cmake_target_name", "hwy::hwy")
        packages.generate()

    def build(self) -> None:
        cmake = CMake(self)
        cmake.configure()
        cmake.build()

    def package(self) -> None:
        CMake(self).install()
        for file in ("LICENSE", "NOTICE"):
            copy(self, file, self.source_folder, str(Path(self.package_folder, "licenses")))

    def package_info(self) -> None:
        # CMake projects get Sheaf's own package, with its components and sheaf_add_plugin().
        self.cpp_info.set_property("cmake_find_mode", "none")
        self.cpp_info.set_property("cmake_target_name", "sheaf::core")
        self.cpp_info.builddirs = ["lib/cmake/sheaf"]

        # For other build systems. The core looks for plugins along the host's run path.
        self.cpp_info.libs = ["sheaf_core"]
        self.cpp_info.system_libs = ["pthread", "dl"]
        run_path = f"-Wl,-rpath,{Path(self.package_folder, 'lib', 'sheaf')}"
        self.cpp_info.exelinkflags = [run_path]
        self.cpp_info.sharedlinkflags = [run_path]
