"""mypy believes the stubs of the native modules, so they must say what the built modules hold."""

import ast
import importlib
import inspect
import re
from pathlib import Path

import pytest

import fasttag
from fasttag import _constants

ROOT = Path(fasttag.__file__).parent
STUBS = sorted(set(ROOT.rglob("*.pyi")) - {ROOT / "_constants.pyi"})


def declared(body):
    """By name: a class's or a function's node, or None for an attribute."""
    nodes = {x.name: x for x in body if isinstance(x, ast.FunctionDef | ast.ClassDef)}
    attributes = (x for x in body if isinstance(x, ast.AnnAssign) and not x.value)  # no aliases
    return nodes | {x.target.id: None for x in attributes}


def faults(body, built, module_name):
    stub = declared(body)
    for name, node in stub.items():
        if not hasattr(built, name):
            # A private name serves the stub alone, and an exception sets its attributes late.
            if not name.startswith("_") and not hasattr(built, "with_traceback"):
                yield f"{name} is not built"
        elif isinstance(node, ast.ClassDef):
            yield from (f"{name}.{x}" for x in faults(node.body, getattr(built, name), module_name))
        elif node and hasattr(function := getattr(built, name), "__code__"):
            arguments = [*node.args.args, *filter(None, [node.args.vararg]), *node.args.kwonlyargs]
            wanted = [x.arg for x in arguments if x.arg not in ("self", "cls")]
            found = [x for x in inspect.signature(function).parameters if x not in ("self", "cls")]
            if wanted != found:
                yield f"{name} takes {found}, not {wanted}"
    for name, value in vars(built).items():
        is_ours = getattr(value, "__module__", None) == module_name
        is_inherited = any(hasattr(base, name) for base in getattr(built, "__bases__", ()))
        is_public = is_ours and inspect.isroutine(value) and name[0] != "_"
        if is_public and name not in stub and not is_inherited:
            yield f"{name} is not in the stub"


@pytest.mark.parametrize("stub", STUBS, ids=lambda x: x.relative_to(ROOT).as_posix())
def test_a_stub_matches_its_module(stub):
    name = ".".join(stub.relative_to(ROOT.parent).with_suffix("").parts)
    body = ast.parse(stub.read_bytes()).body
    assert "; ".join(faults(body, importlib.import_module(name), name)) == ""


def test_a_wrong_stub_is_noticed():
    name = "fasttag.files.byte_scans"
    body = ast.parse("def count_lines(a, b): ...\ndef missing(): ...").body
    found = " ".join(faults(body, importlib.import_module(name), name))
    assert re.search("count_lines takes.* missing is not built.* is_whole_utf8 is not in", found)


def test_every_native_module_has_a_stub():
    assert [x for x in ROOT.rglob("*.pyx") if not x.with_suffix(".pyi").exists()] == []


def test_every_imported_constant_exists():
    """Their stub allows any name."""
    trees = (ast.parse(path.read_bytes()) for path in ROOT.rglob("*.py"))
    imports = [x for tree in trees for x in tree.body if isinstance(x, ast.ImportFrom)]
    names = {alias.name for x in imports if x.module == _constants.__name__ for alias in x.names}
    assert "LANES" in names
    assert names <= set(dir(_constants))
