"""Programs written for a release's libraries run on today's, and build on today's headers."""

import os
import re

from harness import BUILD, ROOT, run

INCLUDES = "lib/include", "proto/include"


def compile_on(root, source, program, *options):
    run("cc", "-o", program, source, *(f"-I{root / folder}" for folder in INCLUDES), *options)
    return program


def build_on_release(release, source, library, program):
    """Returns a function that runs it on the libraries of a build folder."""
    compile_on(ROOT, source, program, "-fsyntax-only", "-Wall", "-Werror")
    compile_on(release.source, source, program, f"-L{release.build}", f"-l{library}", "-lm")

    def run_on(build, *arguments, **env):
        # A sanitized library in a plain program brings its runtime late, which is harmless here.
        env = {**os.environ, **env, "LD_LIBRARY_PATH": str(build),
               "ASAN_OPTIONS": "verify_asan_link_order=0"}
        assert f"{build}/lib{library}.so.1" in run("ldd", program, env=env).stdout
        return run(program, *arguments, env=env).stdout

    return run_on


def test_the_geometry_programs_of_the_release_run_on_the_new_library(release, tmp_path):
    manual = (release.source / "docs/library.md").read_text()
    sources, outputs = (re.findall(f"```{kind}\n(.*?)```", manual, re.S) for kind in ("c", "text"))
    assert sources
    for source, output in zip(sources, outputs, strict=True):
        (tmp_path / "example.c").write_text(source)
        run_on = build_on_release(release, tmp_path / "example.c", "evoron", tmp_path / "example")
        assert run_on(BUILD) == output


def test_a_client_program_of_the_release_runs_on_the_new_library(swarm, release, tmp_path):
    run_on = build_on_release(release, release.source / "docs/examples/own_targets.c",
                              "evoron-client", tmp_path / "example")
    socket = swarm.start("auv", (0, 0), flow={"speed": 0.5, "toward": 90}).socket
    answer = run_on(BUILD, "buoy", 100, 200, EVORON_SOCKET=socket)
    assert answer.startswith("buoy: steer")
    assert answer == run_on(release.build, "buoy", 100, 200, EVORON_SOCKET=socket)


def test_every_symbol_of_the_release_is_still_exported(release):
    def exported(library):
        return set(run("nm", "-D", "--defined-only", "-j", library).stdout.split())

    for name in "libevoron.so", "libevoron-client.so":
        assert set() < exported(release.build / name) <= exported(BUILD / name)


def test_the_headers_keep_their_layouts_constants_and_prototypes(release, tmp_path):
    headers = [path for folder in INCLUDES for path in (release.source / folder).glob("*/*.h")]
    text = re.sub(r"/\*.*?\*/", "", "".join(path.read_text() for path in headers), flags=re.S)
    numbers = re.findall(r"(?:^ +|\{ )(EVORON_\w+)(?= =|,|$)", text, re.M)
    for tag, body in re.findall(r"^(struct \w+) \{(.*?)^\};", text, re.M | re.S):
        outermost = re.sub(r"\(.*?\)|\{.*?\}", "", body, flags=re.S)
        members = re.findall(r"(\w+)(?:\[\w*\])*[,;]", outermost)
        numbers += [f"sizeof({tag})", *(f"offsetof({tag}, {member})" for member in members)]
    prototypes = re.findall(r"^(?!typedef)\w[\w *]*\bevoron_\w+\([^;{]*\);", text, re.M)
    assert len(numbers) > 50 and len(prototypes) > 30

    # The compiler refuses a prototype that disagrees with the header's.
    source = tmp_path / "layout.c"
    source.write_text("\n".join([
        "#include <stddef.h>", "#include <stdio.h>",
        *(f"#include <evoron/{path.name}>" for path in headers), *prototypes, "int main(void) {",
        *(f'printf("{number} %lld\\n", (long long){number});' for number in numbers), "}"]))
    old, new = (run(compile_on(root, source, tmp_path / "layout")).stdout.splitlines()
                for root in (release.source, ROOT))
    assert new == old
