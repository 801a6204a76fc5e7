"""`stressboard serve`: the launcher, its loop and the web server."""
