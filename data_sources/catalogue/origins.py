"""Where an analyst gets the series that are neither bundled nor on FRED, by series id."""

ORIGINS: dict[str, str] = {
    "CISS": "ECB Data Portal, CISS.D.U2.Z0Z.4F.EC.SS_CIN.IDX",
    "EA_EONIA": "ECB Data Portal, EON.D.EONIA_TO.RATE",
    "EA_ESTR": "ECB Data Portal, EST.B.EU000A2X2A25.WT",
    "EA_GDP": "ECB Data Portal, MNA.Q.Y.I10.W2.S1.S1.B.B1GQ._Z._Z._Z.EUR.LR.N",
    "EA_GDP_MONTHLY": "Jarociński's monthly interpolation of GDP, as a file in levels",
    "EA_HICP": "ECB Data Portal, HICP.M.U2.N.000000.4D0.INX",
    "EA_IP": "ECB Data Portal, STBS.M.I10.Y.PROD.NS0020.4D0.N.IX",
    "EA_SPREAD": "Gilchrist and Mojon's corporate spread, as a file in percentage points",
    "EBP": "Federal Reserve Board, column ebp of ebp_csv.csv",
    "GZ_SPREAD": "Federal Reserve Board, column gz_spread of ebp_csv.csv",
    "OFR_FSI": "Office of Financial Research, column OFR FSI of fsi.csv",
}
