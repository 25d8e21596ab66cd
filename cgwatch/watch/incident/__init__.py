"""An incident is its reports. Start with picture.py, which says how they are ranked."""
