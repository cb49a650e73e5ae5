"""make install and make deb, from a fresh clone that is gone before anything installed runs."""

import os
import re
import shutil
from pathlib import Path

import pytest

from fleets import TRIO, write_fleet
from formats import write_each_kind
from harness import ROOT, run, wait_for
from serving import Server

ENV = {name: value for name, value in os.environ.items()
       if not name.startswith(("EVORON_", "MAKE", "MFLAGS"))}
INSTALLED = [
    "bin/evorond", "bin/evoronctl", "include/evoron/evoron.h", "include/evoron/client.h",
    "lib/libevoron.so.1", "lib/libevoron-client.so.1", "lib/pkgconfig/evoron.pc",
    "lib/systemd/system/evorond.service", "share/man/man8/evorond.8",
    "share/man/man1/evoronctl.1", "share/man/man5/evorond.yaml.5",
    "share/bash-completion/completions/evoronctl",
]


def make(checkout, *arguments):
    return run("make", "-s", f"-j{os.cpu_count()}", "-C", checkout, *arguments, env=ENV,
               timeout=900)


def files_under(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir())


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone")
    run("git", "clone", "--quiet", ROOT.as_uri(), folder)
    make(folder, "CFLAGS=-O0")
    return folder


@pytest.fixture(scope="module")
def prefix(checkout, tmp_path_factory):
    copy = tmp_path_factory.mktemp("copy") / "evoron"
    shutil.copytree(checkout, copy, symlinks=True)
    folder = tmp_path_factory.mktemp("prefix")
    make(copy, "install", f"PREFIX={folder}")
    shutil.rmtree(copy)
    return folder


@pytest.fixture(scope="module")
def package(checkout):
    make(checkout, "deb")
    return shutil.move(next(checkout.glob("build/deb/evoron_*.deb")), checkout.parent)


def assert_runs_a_swarm(programs, folder):
    assert "All 2 agree" in run(programs / "evoron-swarm", "-n", 3, cwd=folder, env=ENV).stdout
    assert (folder / "swarm.svg").exists()


def assert_serves_the_map(programs, folder):
    with Server("--fleet", write_fleet(folder, TRIO), program=programs / "evoronctl", cwd=folder,
                env=ENV) as server:
        assert os.readlink(f"/proc/{server.process.pid}/exe").startswith(str(programs.parent))
        for file in (ROOT / "daemon/helpers/web/page").glob("[a-z]*"):
            assert server.get(f"/{file.name}").text
        for name in re.findall(r'(?:src|href)="([^#"]+)"', server.get("/").text):
            assert server.get(f"/{name}").text
        assert len(wait_for(lambda: server.layer("cells"), "the cells")) == len(TRIO)


def assert_reads_a_forecast(programs, folder):
    for forecast in write_each_kind(folder).values():
        assert "MultiPolygon" in run(programs / "evoronctl", "shore", forecast, env=ENV).stdout
    for program in "evorond", "evoronctl":
        libraries = run("ldd", programs / program).stdout
        for name in "netcdf", "hdf5", "eccodes", "proj", "udunits":
            assert f"lib{name}" not in libraries


def test_uninstall_removes_what_install_staged(checkout, tmp_path):
    stage = tmp_path / "a stage"
    make(checkout, "install", "PREFIX=/usr", f"DESTDIR={stage}")
    assert {"etc/evoron/evorond.yaml", *(f"usr/{file}" for file in INSTALLED)} <= set(
        files_under(stage))
    assert str(stage) not in (stage / "usr/lib/pkgconfig/evoron.pc").read_text()
    make(checkout, "uninstall", "PREFIX=/usr", f"DESTDIR={stage}")
    assert files_under(stage) == []


def test_a_configuration_is_never_overwritten_or_removed(checkout, tmp_path):
    config = tmp_path / "etc/evoron/evorond.yaml"
    config.parent.mkdir(parents=True)
    config.write_text("id: mine\n")
    for target in "install", "uninstall":
        make(checkout, target, f"DESTDIR={tmp_path}")
        assert config.read_text() == "id: mine\n"


def test_the_installed_programs_run_a_swarm(prefix, tmp_path):
    assert_runs_a_swarm(prefix / "bin", tmp_path)
    assert_serves_the_map(prefix / "bin", tmp_path)


def test_the_installed_programs_read_a_forecast_through_a_link_too(prefix, tmp_path):
    for program in "evorond", "evoronctl":
        (tmp_path / program).symlink_to(prefix / "bin" / program)
    assert_reads_a_forecast(tmp_path, tmp_path)


@pytest.mark.parametrize("library, package, kinds", [
    ("netcdf", "libnetcdf-dev", "plain projected"), ("eccodes", "libeccodes-dev", "grib"),
    ("hdf5", "libhdf5-dev", "s111"), ("proj", "libproj-dev", "projected"),
    ("udunits", "libudunits2-dev", "plain projected grib s111")])
def test_without_a_library_the_rest_is_installed_and_a_forecast_says_what_is_missing(
        checkout, tmp_path, library, package, kinds):
    blind = tmp_path / "pkg-config"
    blind.write_text(f'#!/bin/sh\ncase "$*" in *{library}*) exit 1;; esac\nexec pkg-config "$@"\n')
    blind.chmod(0o755)
    assert f"-l{library}" not in make(checkout, f"PKG_CONFIG={blind}", "--dry-run", "-B").stdout
    make(checkout, "install", f"PKG_CONFIG={blind}", f"PREFIX={tmp_path}")
    for kind, path in write_each_kind(tmp_path).items():
        is_refused = kind in kinds.split()
        done = run(tmp_path / "bin/evoronctl", "shore", path, env=ENV, expect=2 * is_refused)
        assert package in done.stderr if is_refused else "MultiPolygon" in done.stdout


def test_a_program_builds_on_the_installed_files_alone(prefix, tmp_path, swarm):
    env = {**ENV, "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig", "LD_LIBRARY_PATH": f"{prefix}/lib",
           "EVORON_SOCKET": swarm.start("auv", (0, 0)).socket}
    flags = run("pkg-config", "--cflags", "--libs", "evoron", env=env).stdout.split()
    run("cc", "-o", tmp_path / "example", ROOT / "docs/examples/own_targets.c", *flags)
    assert run(tmp_path / "example", "buoy", 1, 2, env=env).stdout.startswith("buoy: ")

    source = '#include <evoron/evoron.h>\nint main(void) { return !*evoron_status_text(1); }'
    run("cc", "-o", tmp_path / "geometry", "-x", "c", "-", *flags, input=source)
    run(tmp_path / "geometry", env=env)


@pytest.mark.parametrize("compiler, language, standard", [("cc", "c", "c99"),
                                                          ("c++", "c++", "c++11")])
def test_each_header_stands_alone(prefix, compiler, language, standard):
    headers = list(prefix.glob("include/evoron/*.h"))
    assert len(headers) > 2
    run(compiler, f"-std={standard}", "-Wall", "-Wextra", "-pedantic", "-Werror", "-fsyntax-only",
        f"-I{prefix}/include", "-x", language, *headers)


@pytest.mark.parametrize("name, command", [("evorond", "evorond --config {prefix}/etc/"),
                                           ("evoron-web", "evoronctl serve")])
def test_a_unit_is_valid_and_its_sandbox_scores_two_or_lower(prefix, name, command):
    unit = prefix / f"lib/systemd/system/{name}.service"
    assert f"ExecStart={prefix}/bin/{command.format(prefix=prefix)}" in unit.read_text()
    assert name not in run("systemd-analyze", "verify", "--man=no", unit).stderr
    report = run("systemd-analyze", "security", "--offline=true", unit).stdout
    assert float(re.search(r"exposure level for \S+ ([\d.]+)", report)[1]) <= 2.0


def test_lintian_finds_no_error_in_the_package(package):
    run("lintian", "--allow-root", "--fail-on", "error", package, timeout=900)


def test_the_package_has_the_programs_version_and_they_run_a_swarm(package, tmp_path):
    run("dpkg-deb", "--extract", package, tmp_path)
    version = run("dpkg-deb", "--field", package, "Version").stdout.strip()
    assert version in run(tmp_path / "usr/bin/evorond", "--version").stdout.split()
    assert "evorond.service" in {Path(file).name for file in files_under(tmp_path)}
    assert_runs_a_swarm(tmp_path / "usr/bin", tmp_path)


def test_the_package_serves_the_map(package, tmp_path):
    run("dpkg-deb", "--extract", package, tmp_path)
    assert "libjs-leaflet" in run("dpkg-deb", "--field", package, "Depends").stdout
    assert "evoron-web.service" in {Path(file).name for file in files_under(tmp_path)}
    assert_serves_the_map(tmp_path / "usr/bin", tmp_path)


def test_the_package_makes_the_state_folder_and_only_a_purge_removes_the_state(package, tmp_path):
    run("dpkg-deb", "--raw-extract", package, tmp_path)
    folder = tmp_path / "var/lib/evoron"
    for name in "forecast.nc", "state.db", "state.db-wal":
        (folder / name).touch()
    # Only the package's own lines: those of debhelper would act on this computer's services.
    script = (tmp_path / "DEBIAN/postrm").read_text().partition("# Automatically added")[0]
    for action, left in [("upgrade", 3), ("remove", 3), ("purge", 1)]:
        run("sh", "-s", action, input=script, env={**ENV, "DPKG_ROOT": str(tmp_path)})
        assert len(files_under(folder)) == left
    assert files_under(folder) == ["forecast.nc"]


def test_the_package_reads_a_forecast_and_makes_its_user_before_it_starts(package, tmp_path):
    run("dpkg-deb", "--raw-extract", package, tmp_path / "root")
    assert "libnetcdf" in run("dpkg-deb", "--field", package, "Depends").stdout
    assert_reads_a_forecast(tmp_path / "root/usr/bin", tmp_path)
    script = (tmp_path / "root/DEBIAN/postinst").read_text()
    assert script.index("systemd-sysusers") < script.index("evorond.service")
