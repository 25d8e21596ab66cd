"""The chart: `plotting` makes a `scene`, `drawing` puts it on a `canvas`, and `widget` shows that."""

from cgwatch.console.loading import import_on_first_use

import_on_first_use(__name__)
