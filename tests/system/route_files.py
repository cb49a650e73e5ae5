"""Reads the files that routes are exported as."""


def mission_places(text):
    """As strict as QGroundControl: twelve fields between tabs, in every line after the first."""
    heading, *rows = [line.split("\t") for line in text.removesuffix("\n").split("\n")]
    assert heading == ["QGC WPL 110"] and {len(row) for row in rows} == {12}
    for index, row in enumerate(rows):
        current, frame = ("1", "0") if index == 0 else ("0", "3")
        assert row[:8] == [str(index), current, frame, "16", *"0000"] and row[10:] == ["0", "1"]
    return [(float(row[9]), float(row[8])) for row in rows]
