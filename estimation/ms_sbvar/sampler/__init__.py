"""The steps that draw from the MS-SBVAR's posterior."""
