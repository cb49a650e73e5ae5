"""Ids that print alike are named. Python's own Unicode tables say which those are."""

import unicodedata

import pytest

from harness import Refused, ctl, ctl_json, wait_for

COMPOSED, DECOMPOSED = "S\u00e4ule", "Sa\u0308ule"
# Latin, Greek and Cyrillic; Vietnamese; kana; and a sample of the Korean syllables.
LETTERS = [*range(0xc0, 0x500), *range(0x1e00, 0x1f00), *range(0x3041, 0x30ff),
           *range(0xac00, 0xd7a4, 97)]


def warnings_for(tmp_path, ids):
    fleet = tmp_path / "fleet.csv"
    rows = "".join(f"{id},{n},{n * n % 1009}\n" for n, id in enumerate(ids))
    fleet.write_text("id,east,north\n" + rows, encoding="utf-8")
    return ctl_json("--fleet", fleet, "status")["warnings"]


def test_every_accented_letter_looks_like_its_parts_and_like_no_other(tmp_path):
    letters = [chr(code) for code in LETTERS if unicodedata.category(chr(code))[0] == "L"]
    accented = [letter for letter in letters if len(unicodedata.normalize("NFD", letter)) > 1]
    parts = [unicodedata.normalize("NFD", letter) for letter in accented]
    ids = [f"v{n}{text}" for n, pair in enumerate(zip(accented, parts)) for text in pair]
    assert len(warnings_for(tmp_path, ids)) == len(accented) > 600

    latin = {frozenset(unicodedata.normalize("NFD", letter)): letter
             for letter in [*letters, *"aeiouAEIOU"] if "LATIN" in unicodedata.name(letter)}
    assert warnings_for(tmp_path, [f"v{letter}" for letter in latin.values()]) == []


@pytest.mark.parametrize("plain, twin", [
    ("auv-1", "auv\u20131"), ("auv-1", "auv\u200b-1"), ("AUV 1", "AUV\u00a01"),
    ("Orca", "\u041erc\u0430"), ("auv1", "auv\uff11"), ("Vi\u1ec7t", "Vie\u0302\u0323t"),
    ("auv-1", "auv\u22121"), ("\u03bc1", "\u00b51"), ("\u00c5s", "\u212bs"),
])
def test_other_characters_that_deceive(tmp_path, plain, twin):
    [warning] = warnings_for(tmp_path, [plain, twin, "other"])
    assert plain in warning and twin in warning and "<U+" in warning


def test_characters_that_only_mean_the_same_do_not_deceive(tmp_path):
    assert warnings_for(tmp_path, ["auv2", "auv\u00b2", "auv\u2461", "AUV\u00b2"]) == []


def test_daemons_warn_and_the_error_shows_the_difference(swarm):
    first = swarm.start(COMPOSED, (0, 0))
    with pytest.raises(Refused, match=r"looks the same.*S<U\+00E4>ule.*Sa<U\+0308>ule") as refusal:
        first.call("cell", id=DECOMPOSED)
    assert refusal.value.code == "unknown_vehicle"

    second = swarm.start(DECOMPOSED, (5, 7))
    for daemon in first, second:
        warning = daemon.await_warning("look alike", COMPOSED, DECOMPOSED)
        wait_for(lambda: warning in daemon.log, "the log to say so")

    tracks = swarm.dir / "tracks.csv"
    tracks.write_text(f"id,time,east,north\n{COMPOSED},2024-01-01T00:00Z,0,0\n", encoding="utf-8")
    refused = ctl("--socket", first.socket, "replay", tracks, DECOMPOSED, expect=None)
    assert "looks the same" in refused.stderr
