"""The Dash app. `server` is what gunicorn serves."""

from pathlib import Path

import dash

from components import routing
from components.cache import cache
from components.model_page import callbacks

# Mantine needs React 19, and shows a blank page without it.
dash._dash_renderer._set_react_version("19.2.4")

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="ICON">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def create_app() -> dash.Dash:
    app = dash.Dash(
        __name__,
        assets_folder=str(Path(__file__).parent / "assets"),
        title="Stressboard",
        update_title=None,
        suppress_callback_exceptions=True,
        prevent_initial_callbacks=True,
        enable_mcp=False,
    )
    app.index_string = _INDEX.replace("ICON", app.get_asset_url("icons/logo.svg"))
    cache.init_app(app.server)
    routing.register(app)
    callbacks.register(app)
    return app


server = create_app().server
