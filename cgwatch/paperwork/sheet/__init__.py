"""The printed radio log: what goes on it, how it falls into pages, and the two kinds of paper."""
