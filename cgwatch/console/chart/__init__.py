"""`plotting` makes a `scene`, `drawing` puts it on a `canvas`, `widget` shows it on the `ground`."""
