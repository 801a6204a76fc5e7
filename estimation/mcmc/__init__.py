"""What the samplers share: the driver of a chain, and the test of convergence."""
