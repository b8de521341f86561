"""Lists each place where one package of fasttag uses another's private module or member."""

import ast
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

# These are public, although they start with an underscore.
_NAMED_TUPLE_METHODS = {"_asdict", "_fields", "_make", "_replace"}


def _is_private(name: str) -> bool:
    return name.startswith("_") and not name.endswith("__") and name not in _NAMED_TUPLE_METHODS


def _is_on_self(node: ast.Attribute) -> bool:
    return ast.unparse(node.value) in ("self", "cls", "super()")


def _defined_names(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif (
            isinstance(node, ast.Attribute)
            and isinstance(node.ctx, ast.Store)
            and _is_on_self(node)
        ):
            yield node.attr


def _foreign_uses(tree: ast.AST, package: str, defined: set[str]) -> Iterator[tuple[int, str]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for path in (prefix + alias.name for alias in node.names):
                parts = path.split(".")
                # The root's private modules, such as the kernels, belong to all its packages.
                is_ours = parts[:2] == ["fasttag", package]
                if not is_ours and any(
                    map(_is_private, parts[2 if parts[0] == "fasttag" else 1 :])
                ):
                    yield node.lineno, path
        elif isinstance(node, ast.Attribute) and not _is_on_self(node):
            if _is_private(node.attr) and node.attr not in defined:
                yield node.lineno, ast.unparse(node)
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in (
            "getattr",
            "hasattr",
            "setattr",
        ):
            name = str(getattr(node.args[1], "value", ""))
            if _is_private(name) and name not in defined:
                yield node.lineno, ast.unparse(node)


def _cython_as_python(code: str) -> str:
    """Its imports, private definitions and private attributes as Python, each on its own line."""
    code = re.sub(r'(?s)""".*?"""|#[^\n]*', lambda found: "\n" * found[0].count("\n"), code)
    lines = []
    for line in re.findall(r"(?m)^ *from \S+ c?import \([^)]*\)|^.*", code):
        if re.match(r" *(from \S+ )?c?import ", line):
            lines.append(line.replace("cimport ", "import ").strip())
            continue
        declared = (
            re.findall(r"\b_\w+", line.split("(")[0]) if re.match(r" *c?p?def ", line) else []
        )
        uses = [
            f"{owner or 'x'}.{name}" for owner, name in re.findall(r"(\b[^\W\d]\w*)?\.(_\w+)", line)
        ]
        lines.append("; ".join([*(f"{name} = None" for name in declared), *uses]))
    return "\n".join(lines)


def _tree_of(path: Path) -> ast.AST:
    code = path.read_text(encoding="utf-8")
    return ast.parse(code if path.suffix == ".py" else _cython_as_python(code))


def private_uses(root: Path) -> list[str]:
    paths = (path for path in root.rglob("*") if path.suffix in (".py", ".pyx", ".pxd", ".pxi"))
    trees = {path: _tree_of(path) for path in sorted(paths)}
    packages = {path: path.relative_to(root).parts[0] for path in trees}
    defined: dict[str, set[str]] = defaultdict(set)
    for path, tree in trees.items():
        defined[packages[path]].update(_defined_names(tree))
    return [
        f"{path}:{line}: {use} is private to another package"
        for path, tree in trees.items()
        for line, use in _foreign_uses(tree, packages[path], defined[packages[path]])
    ]


if __name__ == "__main__":
    found = private_uses(Path(sys.argv[1]))
    print(*found, f"{len(found)} uses of another package's private members.", sep="\n")
    sys.exit(bool(found))
