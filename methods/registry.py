"""Every method, found by its module's `METHOD`."""

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from .method import Method
from .options import OptionError
from .population import Population
from .run import Result, result_of


def _discover() -> dict[str, Method]:
    names = (module.name for module in iter_modules([str(Path(__file__).parent)]))
    modules = (import_module(f".{name}", __package__) for name in names)
    found = [module.METHOD for module in modules if hasattr(module, "METHOD")]
    return {method.name: method for method in sorted(found, key=lambda method: method.position)}


METHODS = _discover()


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise OptionError(f"There is no method {name[:40]!r}. Choose from {', '.join(METHODS)}.")
    return METHODS[name]


def estimate(population: Population, method: str, **options: object) -> Result:
    """Run the method of this name, such as "ggb-seg"."""
    return result_of(method_named(method), population, options)
