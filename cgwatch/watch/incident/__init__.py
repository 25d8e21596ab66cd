"""An incident is its reports. Start with ranking.py, which says how they are weighed."""
