"""The code tables of ITU-R M.493 and M.821. A code is the last two digits of its symbol."""

from cgwatch.events.messages import Addressed, Category, Nature

AREA, ALERT, GROUP, ALL_SHIPS = "02", "12", "14", "16"  # formats
DISTRESS = "12"  # category
UNABLE, ACKNOWLEDGEMENT, RELAY, TEST, POSITION = "04", "10", "12", "18", "21"  # first telecommands
TELEX = ("13", "15")
ENDINGS = {117: "R", 122: "B", 127: "S"}  # the letter that a sentence has for each end symbol

ADDRESSED: dict[str, Addressed] = {
    "02": "area",
    "14": "group",
    "16": "all ships",
    "20": "individual",
    "23": "individual",
}
CATEGORIES: dict[str, Category] = {"00": "routine", "06": "other", "08": "safety", "10": "urgency"}
NATURES: dict[str, Nature] = {
    "00": "fire",
    "01": "flooding",
    "02": "collision",
    "03": "grounding",
    "04": "listing",
    "05": "sinking",
    "06": "adrift",
    "07": "undesignated",
    "08": "abandoning",
    "09": "piracy",
    "10": "overboard",
    "12": "epirb",
}
PURPOSES = {  # by first telecommand
    "00": "voice",
    "01": "duplex voice",
    "03": "polling",
    "04": "unable to comply",
    "05": "end of call",
    "06": "data",
    "09": "SSB voice",
    "13": "telex (FEC)",
    "15": "telex (ARQ)",
}
REASONS = {  # by second telecommand, only after "unable to comply"
    "00": "no reason given",
    "01": "switching center congested",
    "02": "busy",
    "03": "queued",
    "04": "station barred",
    "05": "no operator",
    "06": "operator away for now",
    "07": "equipment disabled",
    "08": "cannot use that channel",
    "09": "cannot use that mode",
}
REMARKS = {  # by second telecommand
    "10": "neutral ship or aircraft",
    "11": "medical transport",
    "12": "pay-phone",
    "13": "fax or data",
}

FIX_SOURCES = {
    "01": "DGPS",
    "02": "GPS",
    "03": "differential Loran-C",
    "04": "Loran-C",
    "05": "GLONASS",
    "06": "radar",
    "07": "Decca",
    "08": "other",
}
DATUMS = {"00": "WGS-84", "01": "WGS-72", "02": "other datum"}
NAME_CHARACTERS = "0123456789?ABCDEFGHIJKLMNOPQRSTUVWXYZ.,-/ "  # by pair of digits
