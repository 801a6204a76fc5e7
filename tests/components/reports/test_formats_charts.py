"""The native charts of real runs hold the figures' numbers, in XML that PowerPoint accepts."""

from collections import defaultdict
from datetime import date

import numpy as np
import pytest

from components.models.registry import MODEL_PAGES
from components.reports.text import from_plotly
from components.widgets.view import View
from runs.models.registry import MODELS
from tests.components.reports.deck_reader import (
    briefing,
    charts,
    exhibit_of,
    name_of,
    serial,
    slides,
)

CASES = {
    "fci_run": ("index", "changes", "roc", "alarms", "loadings"),
    "varx_run": ("responses", "shocks", "history", "variance"),
    "quick_run": ("regime", "inclusion", "difference", "densities"),
}
# From the schema of DrawingML charts.
AXIS = "axId scaling delete axPos majorGridlines title numFmt majorTickMark minorTickMark "
AXIS += "tickLblPos spPr txPr crossAx crosses "
ORDER = {
    "plotArea": "layout areaChart barChart lineChart scatterChart catAx dateAx valAx spPr",
    "ser": "idx order tx spPr invertIfNegative marker dPt dLbls errBars cat val xVal yVal smooth",
    "areaChart": "grouping varyColors ser axId",
    "barChart": "barDir grouping varyColors ser gapWidth overlap axId",
    "lineChart": "grouping varyColors ser marker axId",
    "scatterChart": "scatterStyle varyColors ser axId",
    "scaling": "orientation max min",
    "valAx": AXIS + "crossBetween majorUnit",
    "dateAx": AXIS + "auto lblOffset baseTimeUnit majorUnit majorTimeUnit",
    "catAx": AXIS + "auto lblAlgn lblOffset tickLblSkip tickMarkSkip noMultiLvlLbl",
}


@pytest.fixture(scope="module", params=[(r, k) for r in CASES for k in CASES[r]], ids="-".join)
def drawn(request):
    run = request.getfixturevalue(request.param[0])._stored
    page = MODEL_PAGES[run.record["model"]]
    chart = page.charts[request.param[1]](View(run, MODELS[run.record["model"]].options()))
    return chart.figure, charts(slides(briefing(exhibit_of(chart))))


def panels(figure, natives):
    traces = defaultdict(list)
    for trace in figure["data"]:
        if trace.get("visible", True) is True:
            traces[trace["xaxis"][1:]].append(trace)
    return zip(traces, traces.values(), natives, strict=True)


def across(trace):
    return serial(trace["x"]) if isinstance(trace["x"][0], str) else trace["x"]


def is_painted(native, x, bottoms, tops):
    wanted = np.transpose([bottoms, tops])
    return any(
        np.allclose([ends[at] for at in x], wanted, rtol=0, atol=1e-8)
        for _, ends in native.painted()
    )


def test_every_trace_has_its_own_numbers(drawn):
    figure, natives = drawn
    for suffix, traces, native in panels(figure, natives):
        stacks, points = defaultdict(float), [one.points for one in native.series]
        for i, trace in enumerate(traces):
            x, y = across(trace), trace["y"]
            if trace.get("orientation") == "h":
                names = figure["layout"][f"yaxis{suffix}"]["ticktext"]
                assert [(from_plotly(names[r]), v) for r, v in zip(y, x, strict=True)] in points
            elif group := trace.get("stackgroup"):
                bottom, stacks[group] = (
                    stacks[group] + np.zeros(len(y)),
                    stacks[group] + np.array(y),
                )
                assert is_painted(native, x, bottom, stacks[group])
            elif trace.get("fill") == "tonexty":
                assert is_painted(native, x, traces[i - 1]["y"], y)
            elif trace.get("line", {}).get("width") != 0:
                assert [p for p in zip(x, y, strict=True) if p[1] is not None] in points


def test_thresholds_and_shading_are_series(drawn):
    figure, natives = drawn
    for suffix, _, native in panels(figure, natives):
        for shape in (s for s in figure["layout"]["shapes"] if s["xref"].split()[0][1:] == suffix):
            if shape["type"] == "line":
                heights = {y for _, y in native.named(shape["name"] or "Threshold").points}
                assert list(heights) == pytest.approx([shape["y0"]])
            elif shape["type"] == "circle":
                (centre,) = native.named("Ring").points
                assert centre == pytest.approx((shape["xanchor"], shape["yanchor"]))
            elif shape["xref"].endswith("domain"):
                ends = list(dict(native.painted())[shape["name"]].values())
                assert ends[len(ends) // 2] == pytest.approx((shape["y0"], shape["y1"]))
            else:
                start, end = serial([shape["x0"], shape["x1"]])
                assert any(y and start <= x <= end for x, y in native.named(shape["name"]).points)


def test_the_embedded_workbook_has_what_the_chart_shows(drawn):
    native = drawn[1][0]
    columns = list(zip(*native.cells(), strict=True))
    for one in native.series:
        cited = [f.text.split("$")[1] for f in one.element.iter("{*}f")]
        head, x, y = (columns[ord(letter) - ord("A")] for letter in cited)
        x = serial(map(str, x[1:])) if isinstance(x[1], date) else list(x[1:])
        assert head[0] == one.name
        assert (x, [None if cell == "" else cell for cell in y[1:]]) == (one.x, one.y)


def test_the_xml_follows_the_schema(drawn):
    for native in drawn[1]:
        for tag, order in ORDER.items():
            for element in native.root.iter(f"{{*}}{tag}"):
                places = [order.split().index(name_of(child)) for child in element]
                assert places == sorted(places)
        assert len({one.get("val") for one in native.root.iter("{*}axId", "{*}crossAx")}) == 2
        indexes = [one.element[0].get("val") for one in native.series]
        assert len(set(indexes)) == len(indexes)
