"""Samples in, symbols or characters out. No I/O, no clock.

numpy is optional. Only `coding`, `heard` and `keying` may be imported before it is known to be there.
"""

from importlib.util import find_spec

NO_NUMPY = (
    "audio needs numpy, which is not installed. Install the audio extra: `make audio` in a clone, "
    "`pip install numpy` in cgwatch's environment, or a bundle made by "
    "`make bundle AUDIO=aarch64` (or `x86_64`, as `uname -m` says here)"
)


def has_numpy() -> bool:
    return find_spec("numpy") is not None
