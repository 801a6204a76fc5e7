"""Colours and the one Plotly template. Calm is blue and stress is vermilion everywhere."""

from dataclasses import dataclass
from typing import Any

FONT = "Inter, 'Segoe UI', Helvetica, Arial, sans-serif"


@dataclass(frozen=True)
class Palette:
    ink: str
    muted: str
    grid: str
    surface: str
    recession: str
    calm: str  # Calm and stress differ in lightness too, so they survive greyscale.
    stress: str
    compared: str  # This colours a second run that is drawn over the first.
    others: tuple[str, ...]


PALETTES = {
    "light": Palette(
        ink="#1c2733",
        muted="#5a6675",
        grid="#e7eaee",
        surface="#ffffff",
        recession="rgba(90, 102, 117, 0.14)",
        calm="#0b5394",
        stress="#d55e00",
        compared="#b5179e",
        others=("#44aa99", "#7a6fb0", "#c9b458", "#8c97a3", "#882255", "#117733"),
    ),
    "dark": Palette(
        ink="#e4e9ef",
        muted="#a0abb8",
        grid="#2b3541",
        surface="#1a222c",
        recession="rgba(160, 171, 184, 0.16)",
        calm="#7fc4f5",
        stress="#ee7733",
        compared="#f08ae0",
        others=("#44aa99", "#9d93d6", "#c9b458", "#8c97a3", "#cc6699", "#5fb36f"),
    ),
}

_NAVY = ["#eef4fb", "#dbe7f5", "#b4cdea", "#8ab1df", "#689ad6"]
_NAVY += ["#3f7fc4", "#1f66ad", "#0b5394", "#0a467d", "#083a68"]
_SLATE = ["#e4e9ef", "#c3cbd5", "#a0abb8", "#8793a1", "#3a4654"]
_SLATE += ["#2b3541", "#222b36", "#1a222c", "#131a22", "#0e141a"]

MANTINE_THEME = {
    "fontFamily": FONT,
    "headings": {"fontFamily": FONT},
    "colors": {"navy": _NAVY, "dark": _SLATE},
    "primaryColor": "navy",
    "primaryShade": {"light": 7, "dark": 6},
    "defaultRadius": "sm",
    "respectReducedMotion": True,
}


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[i : i + 2], 16) for i in (1, 3, 5))
    return f"rgba({red}, {green}, {blue}, {opacity})"


def paled(colour: str, palette: Palette, strength: float) -> str:
    """Give the solid colour that a translucent one would show on the surface."""
    pairs = ((int(one[i : i + 2], 16) for one in (colour, palette.surface)) for i in (1, 3, 5))
    return "#" + "".join(f"{round(strength * a + (1 - strength) * b):02x}" for a, b in pairs)


def plotly_template(palette: Palette) -> dict[str, Any]:
    axis = {
        "automargin": True,
        "exponentformat": "none",
        "gridcolor": palette.grid,
        "linecolor": palette.muted,
        "tickfont": {"color": palette.muted},
        "title": {"font": {"size": 12, "color": palette.muted}, "standoff": 8},
        "separatethousands": True,
        "zeroline": False,
        "zerolinecolor": palette.muted,
    }
    return {
        "layout": {
            "font": {"family": FONT, "size": 12, "color": palette.ink},
            "paper_bgcolor": palette.surface,
            "plot_bgcolor": palette.surface,
            "colorway": list(palette.others),
            "margin": {"l": 44, "r": 12, "t": 30, "b": 30},
            "xaxis": axis | {"showgrid": False, "showline": True, "ticks": "outside", "ticklen": 4},
            "yaxis": axis | {"ticklabelstandoff": 4},
            "hovermode": "x unified",
            "hoverlabel": {
                "bgcolor": palette.surface,
                "bordercolor": palette.grid,
                "namelength": -1,
            },
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1.0,
                "yanchor": "bottom",
                "traceorder": "normal",
            },
        }
    }
