"""Tells a platform's format by its content."""

import re
from pathlib import Path
from typing import Any

from wfsim.formats.foreign import is_settings, refuse_if_foreign
from wfsim.formats.machines.bandwidths import read_bandwidths
from wfsim.formats.machines.catalogue import read_price_list, toml_platform
from wfsim.formats.machines.price_list import is_price_list, vm_sheet
from wfsim.formats.machines.recorded import read_machines
from wfsim.formats.machines.saga import SAGA_KEYS, read_network
from wfsim.formats.machines.vm_table import holds_vms, read_vm_table
from wfsim.formats.tables.grid import Grid, parse_grid
from wfsim.formats.tables.guesses import likely_vms, looks_like_matrix
from wfsim.formats.tables.keys import PLATFORM, ColumnKeys, column_keys
from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.matrix import matrix_of
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.vocabulary import (
    CHILDREN,
    COUNT,
    PARENTS,
    PRICE,
    RUNTIME,
    SPEED,
    TASK,
    VM_MIPS,
    names_any,
)
from wfsim.formats.text.document import Node, is_json, parse_json
from wfsim.formats.text.files import PathLike, read_text, stem
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.text.settings import parse_settings
from wfsim.formats.workflows.wfformat import WFFORMAT_KEYS
from wfsim.model.platform import Platform
from wfsim.support.errors import WfsimError, located

_TOML = re.compile(r"^[ \t]*(\[|(?!sep=)[\w\"'.-]+[ \t]*=)", re.MULTILINE | re.IGNORECASE)
_TOML_VMS = re.compile(r"^[ \t]*(\[+ *vm *\]|(vm|price.list) *=)", re.MULTILINE | re.IGNORECASE)
_WORKFLOW = re.compile(r"\s*(<|(strict\s+)?digraph\b)")
_KNOWN = (
    "TOML, a price list, a table of VMs or of bandwidths, a SAGA instance or a recorded execution"
)


def read_platform(path: PathLike, columns: Any = None) -> Platform:
    with column_keys(columns, [PLATFORM]) as keys, located(path):
        text, name, remarks = read_text(path), stem(path), Remarks(str(path))
        if is_json(text):
            return _read_document(Node(parse_json(text, remarks)), name, remarks)
        refuse_if_foreign(text)
        if _WORKFLOW.match(text):
            raise WfsimError(f"this is XML or DOT, and a platform is {_KNOWN}")
        # A scenario's columns are for its tables, beside which it may have TOML platforms.
        if (_TOML_VMS if keys.is_surely_about(PLATFORM) else _TOML).search(text):
            return toml_platform(parse_settings(text), name, Path(path).parent, keys.of(PLATFORM))
        if is_settings(text) and not keys.has_roles:
            raise WfsimError(f"this is not {_KNOWN}")
        return _read_table(parse_grid(text), keys.of(PLATFORM), name, remarks)


def _read_table(grid: Grid, keys: ColumnKeys, name: str, remarks: Remarks) -> Platform:
    sheet = vm_sheet(grid, keys)
    if is_price_list(sheet):
        return read_price_list(sheet, name, remarks)
    if _lists_tasks(sheet) and not keys.has_roles:
        raise WfsimError(
            "this looks like a table of tasks, which goes in the place of the workflow; "
            f"if it lists VMs, say what its columns are, as in {likely_vms(sheet)}"
        )
    if holds_vms(sheet):
        return read_vm_table(sheet, name, remarks)
    if not sheet.has_any_amounts:
        raise WfsimError(f"this is not {_KNOWN}")
    try:
        return read_bandwidths(matrix_of(grid, keys), name, remarks)
    except WfsimError:
        if looks_like_matrix(sheet):
            raise
    raise WfsimError(
        "this looks like a table of VMs, but no column is known to give a speed, cores or a price; "
        f"say what its columns are, as in {likely_vms(sheet)}"
    )


def _lists_tasks(sheet: Sheet) -> bool:
    """Both kinds of table may have names, cores and memory."""
    names = [name for name in sheet.names if plain(name) not in ("id", "name", "node")]
    has_tasks = names_any(names, RUNTIME) and names_any(names, TASK, PARENTS, CHILDREN)
    has_vms = names_any(names, SPEED, VM_MIPS, PRICE, COUNT)
    return has_tasks and not (has_vms or looks_like_matrix(sheet))


def _read_document(root: Node, name: str, remarks: Remarks) -> Platform:
    if root.get("format") == "wfsim-plan":
        raise WfsimError("this is a saved plan; execute it with `wfsim simulate`")
    if root.get("network") or root.get("nodes"):
        platform = read_network(
            root.node("network") if root.get("network") else root, name, remarks
        )
        own_keys = SAGA_KEYS
    elif root.get("workflow"):
        platform, own_keys = read_machines(root, name, remarks), WFFORMAT_KEYS
    else:
        raise WfsimError(
            "the top level has neither `network` (SAGA) nor `workflow` (a recorded run)"
        )
    remarks.leave_out(root.unread(), own_keys)
    return platform
