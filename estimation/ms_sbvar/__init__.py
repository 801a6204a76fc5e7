"""The Markov-switching structural Bayesian VAR."""
