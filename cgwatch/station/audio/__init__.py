"""Ports that carry a receiver's audio."""
