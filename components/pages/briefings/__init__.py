"""Briefings: charts as they were on screen, with comments, in the formats that meetings use."""
