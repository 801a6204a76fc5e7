"""Work in the background: the dispatcher, the cluster and the fetching of data."""
