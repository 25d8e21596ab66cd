"""Monthly reports. Each is a function from a log and a period to lines of text."""
