"""Puts off importing what the first screen does not need until that screen is drawn."""

import asyncio
import pkgutil
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec
from types import ModuleType

_put_off: list[ModuleType] = []


def import_on_first_use(package: str) -> None:
    """From now on, `from package import module` costs nothing until a name in the module is used."""
    for _, name, _ in pkgutil.iter_modules(sys.modules[package].__path__):
        spec = find_spec(f"{package}.{name}")
        assert spec and spec.loader
        spec.loader = LazyLoader(spec.loader)
        module = sys.modules[spec.name] = module_from_spec(spec)
        spec.loader.exec_module(module)
        setattr(sys.modules[package], name, module)
        _put_off.append(module)


async def import_the_rest() -> None:
    """So that no key waits for a module, and a later upgrade on disk cannot mix two versions of them."""
    while _put_off:
        vars(_put_off.pop())
        await asyncio.sleep(0)
