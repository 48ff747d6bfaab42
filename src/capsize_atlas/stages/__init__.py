"""The body of each rule: load its inputs, call the library, save."""

import pkgutil

MODULES = [f"{__name__}.{module.name}" for module in pkgutil.iter_modules(__path__)]
