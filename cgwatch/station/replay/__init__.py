"""Instant replay: a voice channel's last half hour, and the recordings that an incident keeps."""
