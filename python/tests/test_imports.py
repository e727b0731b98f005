"""The package's modules import one way."""
import ast
import graphlib
from pathlib import Path

import dgfast

MODULES = {path.stem: ast.parse(path.read_text(encoding="utf-8")) for path in Path(dgfast.__file__).parent.glob("*.py")}


def imports(tree):
    """Yields every module imported anywhere below, also for types alone. The package's own begin with a dot."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ("." * node.level + (node.module or alias.name) for alias in node.names)


def test_no_modules_import_each_other():
    graph = {f".{name}": {other for other in imports(tree) if other.startswith(".")} for name, tree in MODULES.items()}
    order = list(graphlib.TopologicalSorter(graph).static_order())  # a cycle raises
    assert set(order) == set(graph) and order[-1] == ".__init__"
    assert not [other for tree in MODULES.values() for other in imports(tree) if other.partition(".")[0] == "dgfast"]


def test_only_optional_dependencies_are_imported_late():
    late = {other for tree in MODULES.values() for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)
            for other in imports(node)}
    assert late == {"scipy.sparse", "._policy"} and "pyspiel" in imports(MODULES["_policy"])
