"""Builds a host and a plugin on the package. Runs the host on that plugin, and on SQLite."""

from pathlib import Path

from conan import ConanFile
from conan.tools.build import can_run
from conan.tools.cmake import CMake, cmake_layout


class SheafTest(ConanFile):  # type: ignore[misc]
    settings = "os", "arch", "compiler", "build_type"
    generators = "CMakeDeps", "CMakeToolchain"

    def requirements(self) -> None:
        self.requires(self.tested_reference_str, run=True)

    def layout(self) -> None:
        cmake_layout(self)

    def build(self) -> None:
        cmake = CMake(self)
        cmake.configure()
        cmake.build()

    def run_host(self, plugin: str) -> None:
        Path(self.build_folder, "app.yaml").write_text(f"plugins: [{plugin}]\n", encoding="utf-8")
        self.run("./app", cwd=self.build_folder, env="conanrun")

    def test(self) -> None:
        if not can_run(self):
            return
        options = self.dependencies["sheaf"].options
        self.run_host("{library: ./sheaf_memory.so}")
        if options.sqlite:
            self.run_host("{library: sqlite, options: {path: app.db}}")
        if options.cli:
            self.run("sheaf check -c app.yaml", cwd=self.build_folder, env="conanrun")
