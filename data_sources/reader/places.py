"""The names of countries and areas, as they stand in titles and headings."""

import re

from data_sources.reader.headings import plain

_US = "United States|United States of America|USA|US|U S"
_NAMES = f"""{_US}
Afghanistan|Albania|Algeria|Andorra|Angola|Argentina|Armenia|Aruba|Australia|Austria|Azerbaijan
Bahamas|Bahrain|Bangladesh|Barbados|Belarus|Belgium|Belize|Benin|Bermuda|Bhutan|Bolivia|Bosnia
Bosnia and Herzegovina|Botswana|Brazil|Brunei|Bulgaria|Burkina Faso|Burundi|Cabo Verde|Cambodia
Cameroon|Canada|Central African Republic|Chad|Chile|China|Colombia|Comoros|Congo|Costa Rica
Democratic Republic of the Congo|Cote d Ivoire|Croatia|Cuba|Cyprus|Czech Republic|Czechia|Denmark
Djibouti|Dominica|Dominican Republic|Ecuador|Egypt|El Salvador|Equatorial Guinea|Eritrea|Estonia
Eswatini|Ethiopia|Fiji|Finland|France|Gabon|Gambia|Georgia|Germany|Ghana|Greece|Grenada|Guatemala
Guinea|Guinea Bissau|Guyana|Haiti|Honduras|Hong Kong|Hungary|Iceland|India|Indonesia|Iran|Iraq
Ireland|Israel|Italy|Jamaica|Japan|Jordan|Kazakhstan|Kenya|Korea|South Korea|North Korea|Kosovo
Kuwait|Kyrgyzstan|Kyrgyz Republic|Laos|Latvia|Lebanon|Lesotho|Liberia|Libya|Liechtenstein|Lithuania
Luxembourg|Macao|Madagascar|Malawi|Malaysia|Maldives|Mali|Malta|Mauritania|Mauritius|Mexico|Moldova
Monaco|Mongolia|Montenegro|Morocco|Mozambique|Myanmar|Namibia|Nepal|Netherlands|New Zealand
Nicaragua|Niger|Nigeria|North Macedonia|Norway|Oman|Pakistan|Panama|Papua New Guinea|Paraguay|Peru
Philippines|Poland|Portugal|Qatar|Romania|Russia|Russian Federation|Rwanda|Samoa|San Marino
Saudi Arabia|Senegal|Serbia|Seychelles|Sierra Leone|Singapore|Slovakia|Slovak Republic|Slovenia
Somalia|South Africa|South Sudan|Spain|Sri Lanka|Sudan|Suriname|Sweden|Switzerland|Syria|Taiwan
Tajikistan|Tanzania|Thailand|Togo|Tonga|Trinidad and Tobago|Tunisia|Turkey|Turkiye|Turkmenistan
Uganda|Ukraine|United Arab Emirates|United Kingdom|UK|Uruguay|Uzbekistan|Vanuatu|Venezuela|Vietnam
Viet Nam|Yemen|Zambia|Zimbabwe|Euro area|Eurozone|Euro zone|European Union
Deutschland|Osterreich|Schweiz|Suisse|Frankreich|Italien|Spanien|Allemagne|Belgique|Belgie|Espagne
Italie|Italia|Germania|Francia|Espana|Alemania|Nederland|Sverige|Norge|Danmark|Suomi|Polska|Brasil"""
_BY_PLAIN = {plain(name): name for name in re.split(r"[|\n]", _NAMES)}
_MENTION = re.compile(rf"\b({'|'.join(sorted(_BY_PLAIN, key=len, reverse=True))})\b(?! dollar)")


def is_place(text: str) -> bool:
    return plain(text) in _BY_PLAIN


def is_us(text: str) -> bool:
    return plain(text) in _US.lower().split("|")


def places_in(text: str) -> str:
    """Give the places that a text names, without the words that may change in its next edition."""
    found = (_BY_PLAIN[name] for name in _MENTION.findall(plain(text)))
    return " ".join(dict.fromkeys(name for name in found if len(name) > 3 or name in text.split()))
