"""The steps that draw from FASTVAR's posterior."""
