"""Resolving a spec against the stored series: a module a model, and the steps that they share."""
