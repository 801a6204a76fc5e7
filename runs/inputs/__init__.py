"""The steps that the models share in turning a spec and the stored series into inputs."""
