"""The MS-SBVAR's tabs, charts and tables."""
