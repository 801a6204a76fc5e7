"""The tables that are worked out from the STFM's draws."""
