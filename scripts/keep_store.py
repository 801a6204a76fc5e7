"""Writes tests/stores/NAME.tar.xz: a small store by this release, which all later ones must open.

Usage: python scripts/keep_store.py NAME. An archive that is there is never replaced.
"""

import json
import os
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Any

import stressboard
from components.models.registry import MODEL_PAGES
from components.widgets.page_charts import draw, exhibit_of
from components.widgets.view import View
from estimation.analysis.chronology import Chronology
from runs.findings.options import ScoringOptions
from runs.models.registry import MODELS
from runs.monitoring.monitors import set_monitor_policy
from runs.storage.home import Home
from runs.storage.labels import name_run, pin_run

_SHORT = {"start": "2003", "end": "2011", "chains": 2, "warmup": 200, "draws": 20, "thin": 1}
_RUNS: dict[str, dict[str, Any]] = {
    "fastvar": _SHORT | {"financial": "baa_spread,quality_spread"},
    "fci": {
        "start": "2005",
        "end": "2010",
        "indicators": "baa_spread,equity_volatility,money_change",
    },
    "ms-sbvar": _SHORT | {"lags": 1},
    "stfm": _SHORT | {"start": "1995", "series": "consumption,employment,unemployment,production"},
    "varx": {"start": "2000", "end": "2011", "lags": 2, "replications": 50},
}


def _import_series(folder: Path) -> None:
    file = folder / "made-up.csv"
    for last, as_of in ((3, "2020-04-30"), (4, None), (5, None)):
        file.write_text(f"date,MADE_UP\n2020-01-01,1\n2020-02-01,2\n2020-03-01,{last}\n")
        stressboard.import_data(file, as_of=as_of)


def _fill(home: Home) -> dict[str, Any]:
    """Put one of everything in the home, and return what a later release must find there."""
    crisis = {"name": "Lehman", "start": "2008-09", "end": "2009-03"}
    home.chronologies.save("Ours", Chronology.parse("2005", "2010", [crisis]))
    set_monitor_policy(home, ScoringOptions(chronology="Ours", threshold=0.5))
    briefing, runs = home.briefings.create(), {}
    for key, settings in _RUNS.items():
        run, page = home.runs.load(stressboard.run(key, **settings).id), MODEL_PAGES[key]
        MODELS[key].save_preset("Ours", "Short", MODELS[key].spec.parse(run.record["spec"]))
        name_run(home, run.id, f"Our {key}")
        pin_run(home, run.id, True)
        view = View(run, MODELS[key].options())
        exhibit = exhibit_of(page, view, draw(page, view, page.own_charts[0]))
        home.briefings.add(briefing, exhibit.as_data())
        tables = {name: run.table(name).select_dtypes("number") for name in run.record["tables"]}
        runs[run.id] = {name: table.abs().sum().to_dict() for name, table in tables.items()}
    home.briefings.write(briefing, (home.briefings.get(briefing) or {})["items"][0]["id"], "Noted")
    return {"briefing": briefing, "runs": runs}


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def main(name: str) -> None:
    target = Path(__file__).parents[1] / "tests" / "stores" / f"{name}.tar.xz"
    with tempfile.TemporaryDirectory() as temporary:
        home = Path(temporary) / "home"
        os.environ["STRESSBOARD_HOME"] = str(home)
        _import_series(Path(temporary))
        (home / "expected.json").write_text(json.dumps(_fill(Home(home))))
        with tarfile.open(target, "x:xz") as archive:
            archive.add(home, ".", filter=_without_owner)


if __name__ == "__main__":
    main(sys.argv[1])
