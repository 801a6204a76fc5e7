"""The steps that draw from the STFM's posterior."""
