"""The parts that screens are made of. Each is shown its state; none keeps any of the watch."""
