"""What the shared libraries export is a promise: the list may grow, and never shrink."""

import re
from pathlib import Path

from harness import BUILD, ROOT, run

LIBRARIES = {"libevoron.so.1": "lib/include", "libevoron-client.so.1": "proto/include"}


def exported(library):
    lines = run("nm", "--dynamic", "--defined-only", BUILD / library).stdout.splitlines()
    return {line.split()[-1] for line in lines}


def test_the_libraries_export_just_the_promised_symbols():
    promised = Path(__file__).with_name("exported_symbols.txt").read_text().splitlines()
    assert promised == sorted(f"{library} {symbol}" for library in LIBRARIES
                              for symbol in exported(library))


def test_each_library_exports_just_what_its_headers_declare():
    for library, folder in LIBRARIES.items():
        headers = "".join(path.read_text() for path in (ROOT / folder).glob("evoron/*.h"))
        code = re.sub(r"/\*.*?\*/", "", headers, flags=re.DOTALL)
        assert exported(library) == set(re.findall(r"\b(evoron_\w+)\(", code))


def test_each_library_has_its_soname():
    for library in LIBRARIES:
        assert f"soname: [{library}]" in run("readelf", "--dynamic", BUILD / library).stdout
