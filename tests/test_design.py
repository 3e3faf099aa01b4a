"""Rules of docs/development.md that the import contracts cannot hold."""

import ast
from collections import Counter

from helpers import ROOT

TREES = {path: ast.parse(path.read_text("utf-8")) for path in (ROOT / "wfsim").rglob("*.py")}


def test_no_class_name_is_defined_twice():
    nodes = (n for tree in TREES.values() for n in ast.walk(tree) if isinstance(n, ast.ClassDef))
    names = Counter(node.name.lstrip("_") for node in nodes)
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []


def test_no_file_sets_a_constant_twice():
    names = Counter(
        (path, node.id)
        for path, tree in TREES.items()
        for statement in tree.body
        if isinstance(statement, ast.Assign | ast.AnnAssign)
        for node in ast.walk(statement)
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store) and node.id.isupper()
    )
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []
