"""What counts as converged for a sampler."""

LARGEST_RHAT = 1.05
SMALLEST_ESS = 400
