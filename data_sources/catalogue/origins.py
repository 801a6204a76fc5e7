"""Where an analyst gets the series that are neither bundled nor on FRED, by series id."""

# Each of the ECB's series has its key in the Data Portal, and its name.
ECB_SERIES = {
    "CISS": ("CISS.D.U2.Z0Z.4F.EC.SS_CIN.IDX", "Composite Indicator of Systemic Stress"),
    "EA_HICP": ("HICP.M.U2.N.000000.4D0.INX", "Euro-area consumer prices"),
    "EA_EONIA": ("EON.D.EONIA_TO.RATE", "EONIA"),
    "EA_ESTR": ("EST.B.EU000A2X2A25.WT", "Euro short-term rate"),
    "EA_IP": ("STBS.M.I10.Y.PROD.NS0020.4D0.N.IX", "Euro-area industrial production"),
    "EA_GDP": ("MNA.Q.Y.I10.W2.S1.S1.B.B1GQ._Z._Z._Z.EUR.LR.N", "Euro-area real GDP"),
}
ORIGINS: dict[str, str] = {
    **{series_id: f"ECB Data Portal, {key}" for series_id, (key, _) in ECB_SERIES.items()},
    "EA_GDP_MONTHLY": "Jarociński's monthly interpolation of GDP, as a file in levels",
    "EA_SPREAD": "Gilchrist and Mojon's corporate spread, as a file in percentage points",
    "EBP": "Federal Reserve Board, column ebp of ebp_csv.csv",
    "GZ_SPREAD": "Federal Reserve Board, column gz_spread of ebp_csv.csv",
    "OFR_FSI": "Office of Financial Research, column OFR FSI of fsi.csv",
}
