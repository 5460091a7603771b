"""Imports point one way: up the table of docs/architecture.md, and in no circle."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

import symcradle

PACKAGE = Path(symcradle.__file__).parent
TABLE = (Path(__file__).parent.parent / "docs" / "architecture.md").read_text("utf-8")
LAYERS = re.findall(r"(?m)^\| `(\w+)/` \|", TABLE)
MODULES = {path.relative_to(PACKAGE).with_suffix("").parts: path for path in PACKAGE.rglob("*.py")}


def imported(module):
    """The modules of the package that one imports, in its functions too."""
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("symcradle")):
            parts = tuple(filter(None, (node.module or "").split(".")))
            base = module[: -node.level] + parts if node.level else parts[1:]
            for alias in node.names:
                options = ((*base, alias.name), (*base, alias.name, "__init__"), base, (*base, "__init__"))
                yield next(each for each in options if each in MODULES)


IMPORTS = {module: set(imported(module)) - {("__init__",)} for module in MODULES if module != ("__init__",)}


def test_the_table_has_every_folder():
    assert set(LAYERS) == {module[0] for module in MODULES if module[1:]}


def test_a_folder_imports_only_those_above_it():
    place = {name: number for number, name in enumerate(LAYERS)}
    pairs = ((module, other) for module, others in IMPORTS.items() for other in others)
    assert [(x, y) for x, y in pairs if place.get(x[0], len(place)) < place.get(y[0], 0)] == []


def test_the_checker_imports_nothing_else():
    assert {y[0] for x, others in IMPORTS.items() if x[0] == "checker" for y in others} == {"checker"}


def test_there_is_no_circle_of_modules_or_of_folders():
    for depth in (1, 2, 3):
        graph = {}
        for module, others in IMPORTS.items():
            graph.setdefault(module[:depth], set()).update(
                {each[:depth] for each in others} - {module[:depth]}
            )
        assert len(list(TopologicalSorter(graph).static_order())) >= len(graph)


def test_no_module_has_the_name_of_a_public_function():
    assert {module[0] for module in MODULES} & set(symcradle.__all__) == {"symbols"}
