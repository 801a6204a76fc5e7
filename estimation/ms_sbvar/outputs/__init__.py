"""The tables that are worked out from the MS-SBVAR's draws."""
