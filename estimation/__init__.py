"""The models, with the kernels and analysis that they share. Nothing here reads or writes data."""
