"""What is worked out from any model's results: bands, episodes, decompositions and scores."""
