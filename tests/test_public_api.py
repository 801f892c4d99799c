"""The public names and their signatures are a promise. Run this file to record an addition."""

import dataclasses
import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import georel

RECORD = Path(__file__).with_name("public_api.txt")


def public():
    """(module, name, object) for every name in an `__all__`."""
    found = [m.name for m in pkgutil.walk_packages(georel.__path__, "georel.") if "._" not in m.name]
    for module in map(importlib.import_module, ["georel", *found]):
        for name in getattr(module, "__all__", ()):
            yield module.__name__, name, getattr(module, name)


def signature(function):
    def plain(parameter):
        default = parameter.default
        simple = default is parameter.empty or isinstance(default, str | int | float | tuple | None)
        return parameter.replace(annotation=parameter.empty, default=default if simple else ...)

    parameters = [plain(p) for name, p in inspect.signature(function).parameters.items() if name[0] != "_"]
    return str(inspect.Signature(parameters)).replace("Ellipsis", "...")


def members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("georel")]
    names = {name for base in ours for name in (*vars(base), *vars(base).get("__annotations__", ()))}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    for name in sorted(n for n in names if not n.startswith("_")):
        member = getattr(cls, name, None)
        yield name + (signature(member) if inspect.isfunction(member) else "")


def describe():
    lines, results = [], set()
    for module, name, thing in public():
        if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
            lines.append(f"{module}.{name}")
            continue
        lines.append(f"{module}.{name}{signature(thing)}")
        results.add(thing if inspect.isclass(thing) else inspect.signature(thing).return_annotation)
    classes = (c for c in results if inspect.isclass(c) and c.__module__.startswith("georel"))
    return sorted(lines) + sorted({f"{cls.__name__}: {member}" for cls in classes for member in members(cls)})


def test_public_names_and_signatures_are_as_recorded():
    assert describe() == RECORD.read_text(encoding="utf-8").splitlines()


def test_every_public_name_is_in_the_docs():
    words = set(re.findall(r"\w+", "".join(p.read_text(encoding="utf-8") for p in RECORD.parents[1].glob("docs/*.md"))))
    assert [f"{module}.{name}" for module, name, _ in public() if name not in words] == []


if __name__ == "__main__":
    RECORD.write_text("\n".join(describe()) + "\n", encoding="utf-8", newline="\n")
