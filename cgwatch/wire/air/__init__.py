"""A receiver's audio in, messages out. All but `wav` and `bursts` need numpy."""
