"""The page that every model shares: controls on one side, the finding and charts on the other."""
