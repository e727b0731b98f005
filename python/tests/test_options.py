"""The engine's table of options, walked through the package."""
from __future__ import annotations

import json
from datetime import timedelta
from typing import Any

import pytest

import dgfast
from dgfast import _library, _options

ROWS = [row for row in json.loads(_library.call("dgfast_options")) if row["name"] not in ("init", "exact")]
VALUES = {"number": 0.25, "word or number": 0.25, "integer": 3, "seconds": timedelta(minutes=1), "size": "1GB"}
PENNIES = [[1, -1], [-1, 1]]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["name"])
def test_every_row_is_a_keyword(row: dict[str, Any]) -> None:
    name, kind = row["name"], row["kind"]
    value = row["default"] != "true" if kind == "switch" else row["choices"][0] if kind == "word" else VALUES[kind]
    method = {"method": row["methods"][0]} if row["methods"] else {}
    assert dgfast.solve(PENNIES, **method, **{name: value}).value == pytest.approx(0, abs=1e-9)
    if row["methods"]:
        with pytest.raises(ValueError, match=f"^{name}.* has no effect on method lp"):
            dgfast.solve(PENNIES, method="lp", **{name: value})


def test_a_row_needs_no_type_hint(monkeypatch: pytest.MonkeyPatch) -> None:
    new = {"patience": {"name": "patience", "group": "The method", "kind": "seconds"}}
    table = _options._table() | new
    monkeypatch.setattr(_options, "_table", lambda: table)
    given = {"patience": timedelta(seconds=2)}
    assert _options.check(given, _options.SolveOptions.__optional_keys__) == {"patience": 2}
    with pytest.raises(TypeError, match="no option 'patience'"):
        _options.check(given, _options.VerifyOptions.__optional_keys__)


def test_every_hint_is_a_row() -> None:
    assert _options.Method.__optional_keys__ <= {row["name"] for row in ROWS}
