"""One engine for every procedure: its steps, clocks, forms, scripts and schedules."""
