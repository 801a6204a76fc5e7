"""The nonlinear VARX's tabs, charts and tables."""
