"""What a key sets going: each asks what it must, then sends the station an action."""

from cgwatch.console.loading import import_on_first_use

import_on_first_use(__name__)
