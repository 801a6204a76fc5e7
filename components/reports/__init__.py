"""Briefings as PowerPoint, PDF, HTML and Excel files. Nothing here knows Dash."""
