"""The MS-SBVAR, as the rest of the product knows it."""
