"""Tabs whose charts rest on a family of further runs."""
