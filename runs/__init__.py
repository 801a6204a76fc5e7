"""From a request to a stored run: presets, inputs, the run store, jobs and their dispatch."""
