"""What the screens say, as plain functions from the board to rows of text."""

from cgwatch.console.loading import import_on_first_use

import_on_first_use(__name__)
