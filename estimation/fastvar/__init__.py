"""The factor-augmented smooth-transition VAR of Galvão and Owyang; see docs/fastvar.md."""
