"""Where numbers come from: the series store, the file reader, the catalogue and the snapshot."""
