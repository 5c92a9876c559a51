"""Changing a tuning parameter for one test."""

from contestant import parameter_modules

_MODULES = [
    module for folder, module in parameter_modules().items() if not folder.startswith(("paper", "nets_"))
]


def tune(monkeypatch, name, value):
    (module,) = (module for module in _MODULES if hasattr(module, name))
    monkeypatch.setattr(module, name, value)
