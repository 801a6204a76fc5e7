"""A folder for each model, in which it declares its inputs, presets, signal and finding."""

import pkgutil


def model_folders() -> list[str]:
    """List the models without importing them, so that the command line's help answers at once."""
    return sorted(module.name for module in pkgutil.iter_modules(__path__) if module.ispkg)
