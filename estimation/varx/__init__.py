"""The nonlinear VARX."""
