"""What opens over a tab. The banner stays in sight above every one."""

from cgwatch.console.loading import import_on_first_use

import_on_first_use(__name__)
