"""Pages, controls, charts and exports."""
