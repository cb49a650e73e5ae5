"""Files as people save them, and at their limits, through the real programs."""

import csv
import json
import random
from datetime import datetime, timedelta, timezone

import pytest

from file_limits import CASES, capped
from harness import EVORONCTL, EVOROND, ctl, run

START = datetime(2020, 6, 30, tzinfo=timezone.utc)
# Whole seconds of arc, which every form below writes without rounding them to another millimetre.
FIXES = [(id, START + timedelta(minutes=minute), 40.5 + (i * 7 + minute) % 11 / 400,
          -74.25 + (i * 3 + minute) % 13 / 400)
         for minute in range(4) for i, id in enumerate(["Skål", "007", "no", "a b", "=1"])]


def sexagesimal(degrees, letters):
    whole, fraction = divmod(abs(degrees), 1)
    return f"{whole:.0f}° {fraction * 60:.3f}' {letters[degrees < 0]}"


def table(header="id,time,lat,lon", separator=",", fixes=FIXES,
          time=lambda t: t.strftime("%Y-%m-%dT%H:%M:%SZ"),
          lat="{:.4f}".format, lon="{:.4f}".format):
    rows = [header.split(","), *([id, time(t), lat(y), lon(x)] for id, t, y, x in fixes)]
    return "".join(separator.join(row) + "\n" for row in rows)


def with_comma(number):
    return f"{number:.4f}".replace(".", ",")


SAVED = {
    "byte-order mark": table().encode("utf-8-sig"),
    "Excel's Unicode text": table(separator="\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": table().encode("utf-16-be"),
    "Windows-1252": table().encode("cp1252"),
    "CR": table().replace("\n", "\r").encode(),
    "decimal commas": table(separator=";", lat=with_comma, lon=with_comma).encode(),
    "titles and comments": f"Survey, day 2\n\n{table()}# end\n,,,\n".encode(),
    "quotes and spaces": "".join(
        f' "{line}" \n' for line in table(separator='" , "').splitlines()).encode(),
    "units": table("Vehicle,date_UTC,Latitude (deg),LONGITUDE [°E]").encode(),
    "minutes": table(lat=lambda y: sexagesimal(y, "NS"),
                     lon=lambda x: sexagesimal(x, "EW")).encode(),
    "0 to 360": table(lon=lambda x: f"{x + 360:.4f}").encode(),
    "no zone": table(time=lambda t: t.strftime("%Y-%m-%d %H:%M:%S")).encode(),
    "another zone": table(
        time=lambda t: t.astimezone(timezone(timedelta(hours=-3.5))).isoformat()).encode(),
    "Unix seconds": table(time=lambda t: f"{t.timestamp():.0f}").encode(),
    "month names": table(time=lambda t: t.strftime('"%B %d, %Y %I:%M %p"')).encode(),
    "shuffled and repeated": table(fixes=random.Random(1).sample(FIXES * 2, 40)).encode(),
}


def partition(path, **options):
    done = ctl("--json", "--fleet", path, "--origin", "40.5,-74.25", "--flow", "0.5@200",
               "--at", "2020-06-30T00:02:30Z", "partition", **options)
    return json.loads(done.stdout)


def write(path, data):
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("how", SAVED)
def test_a_fleet_reads_like_a_clean_one(tmp_path, how):
    clean = partition(write(tmp_path / "clean.csv", table().encode()))
    assert len(clean["cells"]) == 5
    assert partition(write(tmp_path / "saved.csv", SAVED[how]), env={"TZ": "EST5EDT"}) == clean


def test_a_fleet_may_come_through_a_pipe(tmp_path):
    assert partition("-", input=table()) == partition(write(tmp_path / "f.csv", table().encode()))


def test_targets_read_like_clean_ones(tmp_path):
    fleet = write(tmp_path / "clean.csv", table().encode())
    command = ("--fleet", fleet, "--flow", "0.5@200", "assign")
    clean = ctl(*command, fleet).stdout
    assert len(clean.splitlines()) == 1 + len(FIXES)
    for how in SAVED.keys() - {"shuffled and repeated"}:
        assert ctl(*command, write(tmp_path / "saved.csv", SAVED[how])).stdout == clean, how


def test_a_replay_ends_at_the_latest_fix_and_counts_rows_without_one(tmp_path, swarm):
    daemon = swarm.start("a", origin={"lat": 40.5, "lon": -74.25})
    gaps = "Skål,2020-06-30T01:00:00Z,,\nSkål,2020-06-30T02:00:00Z,0,0\n".encode()
    track = write(tmp_path / "track.csv", SAVED["shuffled and repeated"] + gaps)
    done = daemon.ctl("replay", track, "Skål", "--rate", "1e6")
    assert "track.csv:42: skipped 1 row without a fix" in done.stderr
    position = daemon.call("position")["position"]
    assert (position["lat"], position["lon"]) == pytest.approx(FIXES[-5][2:], abs=1e-7)


def test_raw_ais_gives_each_vessel_its_last_row(real_data):
    path = real_data("ny_harbor_ais_raw.csv")
    with open(path, newline="") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: row["BaseDateTime"])
    last = {row["MMSI"]: (float(row["LAT"]), float(row["LON"])) for row in rows}
    cells = json.loads(ctl("--json", "--fleet", path, "partition").stdout)["cells"]
    assert {cell["id"]: (round(cell["position"]["lat"], 5), round(cell["position"]["lon"], 5))
            for cell in cells} == last


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_configuration_and_its_files_may_come_from_windows(tmp_path, encoding):
    def answer(folder, **saving):
        folder.mkdir()
        texts = {
            "c.yaml": "id: Skål\nkey_file: nøgle\narea: sø.json\norigin: {lat: 40.5, lon: -74.25}\n"
                      "flow:\n  speed: 0.5\n  toward: 200\n",
            "nøgle": ctl("keygen").stdout,
            "sø.json": json.dumps({"type": "Polygon", "name": "Sø", "coordinates": [
                [[-74.3, 40.4], [-74.1, 40.4], [-74.2, 40.6], [-74.3, 40.4]]]},
                indent=1, ensure_ascii=False),
            "f.csv": table(),
        }
        for name, text in texts.items():
            with open(folder / name, "w", **saving) as file:
                file.write(text)
        run(EVOROND, "--check", "--config", folder / "c.yaml")
        return ctl("--json", "--config", folder / "c.yaml", "--fleet", folder / "f.csv",
                   "partition").stdout

    assert (answer(tmp_path / "saved", encoding=encoding, newline="\r\n")
            == answer(tmp_path / "clean", encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_limits(tmp_path, case):
    done = run(*case.command(tmp_path), expect=case.status)
    (tmp_path / case.kind).unlink()
    if case.refusal:
        assert case.refusal in done.stderr and done.stderr.count("\n") == 1, done.stderr


def test_a_file_without_end_is_refused():
    for command in [(EVOROND, "--check", "--config", "/dev/stdin"),
                    (EVORONCTL, "--fleet", "-", "partition")]:
        done = run("sh", "-c", 'yes | tr -d "\\n" | "$@"', "sh", *capped(*command), expect=2)
        assert "limit of 1 MiB" in done.stderr
