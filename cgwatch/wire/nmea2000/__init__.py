"""NMEA 2000, as gateways and loggers write it out. Start at `bus.py`.

The standard is closed. Layouts follow the canboat project's description of it.
"""
