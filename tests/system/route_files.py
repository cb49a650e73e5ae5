"""Reads the files that routes are exported as."""


def mission_places(text):
    """As strict as QGroundControl: twelve fields between tabs, in every line after the first."""
    heading, *rows = [line.split("\t") for line in text.removesuffix("\n").split("\n")]
    assert heading == ["QGC WPL 110"] and {len(row) for row in rows} == {12}
    for index, row in enumerate(rows):
        current, frame = ("1", "0") if index == 0 else ("0", "3")
        assert row[:8] == [str(index), current, frame, "16", *"0000"] and row[10:] == ["0", "1"]
    return [(float(row[9]), float(row[8])) for row in rows]


def mission_legs(text):
    """Of a mission that sets speeds: its start, and the speed and the end of each leg."""
    _, *rows = [line.split("\t") for line in text.splitlines()]
    assert [row[0] for row in rows] == [str(index) for index in range(len(rows))]
    assert {(*row[1:5], *row[6:]) for row in rows[1::2]} == {("0", "2", "178", "1", "-1", *"00001")}
    assert {row[3] for row in rows[::2]} == {"16"} and len(rows) % 2 == 1
    start, *ends = [(float(row[9]), float(row[8])) for row in rows[::2]]
    return start, [(float(row[5]), end) for row, end in zip(rows[1::2], ends)]
