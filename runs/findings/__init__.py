"""What the models' signals and findings share."""
