"""The nonlinear VARX, as the rest of the product knows it."""
