"""Gives the checks of the docs one sound page and one page for each fault that they must find."""

import os
import select
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path


def console(*lines: str) -> str:
    return "\n".join(["```console", *lines, "```", ""])


class ToolTest(unittest.TestCase):
    def setUp(self) -> None:
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name: str, text: str) -> Path:
        file = self.root / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, encoding="utf-8")
        return file

    def expect(self, tool: str, fault: str | None, *arguments: Path) -> None:
        result = subprocess.run(
            [sys.executable, "-B", Path(__file__).parent / tool, *arguments],
            capture_output=True,
            text=True,
        )
        self.assertEqual(result.stderr, "")
        self.assertEqual(result.returncode, 1 if fault else 0, result.stdout)
        self.assertIn(fault or "", result.stdout)


class RunPage(ToolTest):
    def run_page(self, text: str, fault: str | None = None) -> None:
        self.expect("run_page.py", fault, self.write("page.md", text))

    def test_files_and_the_state_of_the_shell_last_through_the_page(self) -> None:
        self.run_page(
            console("$ ls", "$ mkdir sub; cd sub; word=kept")
            + "- A list item:\n\n  ```yaml file=deep/a.yaml\n  a: '$b'\n    c: 100%\n  ```\n"
            + "```sh\nexit 1\n```\n"
            + console("$ cat ../sub/deep/a.yaml; echo $word >&2", "a: '$b'", "  c: 100%", "kept")
        )

    def test_a_command_goes_on_until_it_is_complete(self) -> None:
        self.run_page(console("$ echo a \\", "  b |", "  cat", "a b"))
        self.run_page(console("$ tr '$' a <<'END'", "$ b", "END", "a b"))

    def test_dots_stand_for_any_text(self) -> None:
        self.run_page(console("$ seq 10 15", "...", "1...", "...", "15", "..."))
        self.run_page(console("$ seq 10 15", "10", "...", "14"), "+15")

    def test_other_output_is_shown_as_a_difference(self) -> None:
        self.run_page("\n" + console("$ echo abc", "a.c"), "page.md:3: $ echo abc")
        self.run_page(console("$ echo abc", "a.c"), "-a.c\n+abc")
        self.run_page(console("$ echo warning >&2"), "+warning")
        self.run_page(console("$ true", "missing"), "-missing")

    def test_a_command_must_succeed(self) -> None:
        self.run_page(console("$ false; echo $?", "1"))
        self.run_page(console("$ false", "$ true"), "exited with 1")
        self.run_page(console("$ exit 0", "$ true"), "ended the shell")

    def test_a_page_that_cannot_run_fails(self) -> None:
        self.run_page("# Prose alone\n", "no command")
        self.run_page(console("output"), "must begin with")
        self.run_page(console("$ echo 'open"), "unfinished")

    def test_each_of_several_pages_has_its_own_folder_and_must_pass(self) -> None:
        good = self.write("good.md", console("$ mkdir once"))
        bad = self.write("bad.md", console("$ false"))
        self.expect("run_page.py", None, good, good)
        self.expect("run_page.py", "bad.md:2", good, bad, good)

    def test_a_background_command_is_killed(self) -> None:
        # The reader of a named pipe sees it hang up when its last writer has gone.
        pipe = self.root / "pipe"
        os.mkfifo(pipe)
        reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, reader)
        self.run_page(console(f"$ exec 3>{pipe}", "$ sleep 100 >/dev/null 2>&1 &"))
        self.assertEqual(select.select([reader], [], [], 30)[0], [reader])


class Links(ToolTest):
    def check(self, text: str, fault: str | None = None) -> None:
        self.write("other.md", "# Some `title`\n## Twice\n## Twice\n```sh\n# comment\n```\n")
        self.write("deep/page.md", "# Own\n" + text)
        self.expect("links.py", fault, self.root)

    def test_sound_links_pass(self) -> None:
        self.check(
            "[a](../other.md#some-title) [b](#own) [c](../other.md#twice-1) [d](https://a.test)\n"
            "`f[0](x)`\n```cpp\n[](auto) {}\n```\n"
        )

    def test_broken_links_fail(self) -> None:
        self.check("[a](gone.md)", "page.md:2: the link to gone.md leads nowhere")
        self.check("[a]: gone.md", "leads nowhere")
        self.check('<img src="gone.svg">', "leads nowhere")
        self.check("[a](../other.md#comment)", "no heading for #comment")
        self.check("[a](#twice)", "no heading for #twice")

    def test_a_folder_without_pages_fails(self) -> None:
        self.expect("links.py", "no Markdown file", self.root)


class Check(ToolTest):
    PAGE = "# Page\n\nIts purpose.\n\n```cpp\nint one;\nint two;\n```\n\n## More\n"
    README = "# Title\n\n## Documentation\n\n[a](docs/page.md)\n"

    def check(self, fault: str | None, page: str = PAGE, readme: str = README) -> None:
        self.write("examples/a.cpp", "struct A {\n    int one;\n\n    int two;\n};\n")
        self.write("docs/page.md", page)
        self.write("README.md", readme)
        self.expect("check.py", fault, self.root)

    def test_sound_pages_pass(self) -> None:
        self.check(None)
        self.check(None, "# Page\n\n`It` is for this.\n\n" + console("$ true"))

    def test_code_must_be_an_excerpt(self) -> None:
        self.check("page.md:5: no file", self.PAGE.replace("two", "three"))
        self.check("page.md:11: no file", self.PAGE + "```c file=a.c\nint three;\n```\n")

    def test_links_are_checked(self) -> None:
        self.check("leads nowhere", readme=self.README + "[a](gone.md)\n")

    def test_a_page_opens_with_its_purpose_and_an_example(self) -> None:
        self.check("what it is for", self.PAGE.replace("Its purpose.\n\n", ""))
        self.check("before the second heading", self.PAGE.replace("```cpp", "```sh"))
        self.check("before the second heading", self.PAGE.replace("```cpp", "## Late\n```cpp"))

    def test_the_readme_lists_every_page(self) -> None:
        self.check("does not list page.md", readme="[a](docs/page.md)\n\n## Documentation\n")

    def test_the_readme_has_no_commands_that_would_go_unrun(self) -> None:
        self.check("no test runs", readme=self.README + console("$ true"))


if __name__ == "__main__":
    unittest.main()
