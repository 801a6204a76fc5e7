"""The tables that are worked out from FASTVAR's draws."""
