"""Tells a workflow's format by its content."""

import os
import re
from collections.abc import Callable, Set
from contextlib import suppress
from functools import partial
from pathlib import Path

from wfsim.formats.foreign import refuse_if_foreign
from wfsim.formats.projects import is_project
from wfsim.formats.tables.keys import WORKFLOW
from wfsim.formats.text.document import Node, is_json, parse_json
from wfsim.formats.text.files import PathLike, line_at, read_text, stem, valid_text
from wfsim.formats.text.places import fault
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.text.xml_tree import root_name
from wfsim.formats.workflows.costs import apply_costs
from wfsim.formats.workflows.dax import read_dax
from wfsim.formats.workflows.dot import read_dot
from wfsim.formats.workflows.dot_syntax import is_dot
from wfsim.formats.workflows.draft import Draft, ReadOptions
from wfsim.formats.workflows.graphs import read_task_list
from wfsim.formats.workflows.networks import read_graphml, read_node_link
from wfsim.formats.workflows.nextflow.files import folders_of, holds_run
from wfsim.formats.workflows.nextflow.processes import process_graph
from wfsim.formats.workflows.nextflow.reader import is_nextflow, read_nextflow, read_nextflow_folder
from wfsim.formats.workflows.nextflow.report import is_report
from wfsim.formats.workflows.pegasus import read_pegasus
from wfsim.formats.workflows.snakemake.reader import read_snakemake
from wfsim.formats.workflows.stg import is_stg, read_stg
from wfsim.formats.workflows.table_kinds import read_table
from wfsim.formats.workflows.wfformat import read_wfformat
from wfsim.model.workflow import Workflow
from wfsim.support.errors import WfsimError, located
from wfsim.support.memory import collector_paused

_DOT_AFTER_LOG = re.compile(r"^(strict )?digraph\b.*\{", re.MULTILINE)
_YAML = re.compile(
    r"""^ *["']?(pegasus|jobs|workflow)["']? *:"""
    r"|^(tasks|nodes|task_graph): *(\[|\n\s*-|\n+ +[\w-]+:)",
    re.IGNORECASE | re.MULTILINE,
)
_TOML = re.compile(r"^ *(\[\[vm\]\]|(workflows|schedulers|problems|price_list) *=)", re.MULTILINE)
_LISTS = {"tasks", "nodes"}


def read_workflow(path: PathLike, options: ReadOptions, remarks: Remarks) -> Workflow:
    def read(draft: Draft) -> Draft:
        remarks.origins.clear()
        if _is_record(text, options):
            read_nextflow(text, Path(path), draft)
        else:
            _refuse_dag(options)
            _read(text, draft)
        return draft

    with located(path), collector_paused():
        if os.path.isdir(path):
            return _read_folder(Path(path), options, remarks)
        new_draft = partial(Draft, stem(path), options, remarks)
        text, first = read_text(path, remarks.strict), new_draft()
        try:
            return _finished(read(first))
        except WfsimError:
            if first.met_synonym:
                with suppress(WfsimError):
                    return _without_false_synonyms(lambda keys: read(new_draft(synonyms=keys)))
            raise


def is_run_folder(path: Path) -> bool:
    return os.path.isdir(path / ".snakemake") or holds_run(path)


def _read_folder(folder: Path, options: ReadOptions, remarks: Remarks) -> Workflow:
    hidden = folder if folder.name == ".snakemake" else folder / ".snakemake"
    named = Path(os.path.abspath(folder))
    named = named.parent if named.name in (".snakemake", "pipeline_info") else named
    draft = Draft(valid_text(named.name) or "workflow", options, remarks)
    if os.path.isdir(hidden):
        _refuse_dag(options)
        read_snakemake(hidden, draft)
    elif not any(read_nextflow_folder(each, draft) for each in folders_of(folder)):
        raise WfsimError(
            "this is a directory with no Nextflow trace or report in it, and no .snakemake"
        )
    return _finished(draft)


def _is_record(text: str, options: ReadOptions) -> bool:
    """With `--columns`, a trace is a table like any other."""
    if options.columns.is_surely_about(WORKFLOW) and not options.dag:
        return is_report(text)
    return is_nextflow(text, is_expected=bool(options.dag))


def _refuse_dag(options: ReadOptions) -> None:
    if options.dag:
        raise WfsimError("--dag goes with a Nextflow trace or report, and this is neither")


def _without_false_synonyms(read: Callable[[Set[str]], Draft]) -> Workflow:
    """A key such as `requires` may list software. One that names tasks gives dependencies.

    If those are broken, they are left out only where `parents` or `children` give others.
    """
    plain = read(set())
    try:
        return _finished(read(plain.doubts_that_name_tasks()))
    except WfsimError:
        if not plain.has_edges:
            raise
    return _finished(read(set()))


def _finished(draft: Draft) -> Workflow:
    if draft.options.costs and draft.tasks:
        apply_costs(os.fspath(draft.options.costs), draft)
    with draft.remarks.advising():
        return draft.finish()


def _read(text: str, draft: Draft) -> None:
    if re.match(r"\s*<", text):
        _read_xml(text, draft)
    elif is_json(text):
        document = parse_json(text, draft.remarks)
        _read_document(
            Node({"tasks": document} if type(document) is list else document), text, draft
        )
    elif is_dot(text):
        read_dot(text, draft)
    elif draft.options.columns.is_surely_about(WORKFLOW) and not _YAML.search(text):
        read_table(text, draft)
    elif is_project(text):
        raise WfsimError("this is a project file, with resources; give it to `wfsim optimize`")
    elif is_stg(text):
        read_stg(text, draft)
    elif _YAML.search(text):
        from wfsim.formats.text.yaml_tree import parse_yaml

        _read_document(Node(parse_yaml(text)), text, draft)
    elif start := _DOT_AFTER_LOG.search(text):  # Snakemake prints its log first
        line = line_at(text, start.start())
        draft.remarks.notice(f"the text before the digraph at line {line} is skipped")
        read_dot("\n" * (line - 1) + text[start.start() :], draft)
    elif _TOML.search(text):
        raise WfsimError(
            "this is TOML; give a platform to --platform, a scenario to `wfsim compare`"
        )
    else:
        refuse_if_foreign(text)
        read_table(text, draft)


def _read_xml(text: str, draft: Draft) -> None:
    name, line = root_name(text)
    if name == "adag":
        read_dax(text, draft)
    elif name == "graphml":
        read_graphml(text, draft)
    elif name == "html" and process_graph(text):
        raise WfsimError("this is Nextflow's DAG; give the run's trace, and this file to --dag")
    elif name == "html":
        raise WfsimError("DAX starts <adag>, not <html>, and this page is no report of Nextflow's")
    else:
        refuse_if_foreign(text)
        raise fault(line, f"this is XML, but DAX starts <adag> and GraphML <graphml>, not <{name}>")


def _read_document(root: Node, text: str, draft: Draft) -> None:
    if root.peek("format") == "wfsim-plan":
        raise WfsimError("this is a saved plan; execute it with `wfsim simulate`")
    if "jobs" in root.values:
        read_pegasus(root, draft)
    elif isinstance(root.peek("workflow"), dict) and not _is_saga(root):
        read_wfformat(root, draft)
    elif graph := _graph_in(root):
        is_list = graph.peek("task_graph") or "tasks" in graph.values
        (read_task_list if is_list else read_node_link)(graph, root, draft)
    else:
        refuse_if_foreign(text)
        keys = "`workflow` (WfFormat), `jobs` (Pegasus), `task_graph` (SAGA), `tasks` and `nodes`"
        raise WfsimError(f"this is not a workflow: the top level has none of {keys}")
    draft.left_out |= root.unread()


def _graph_in(root: Node) -> Node | None:
    """The top level, or else the only mapping in it that has tasks or nodes."""
    if root.peek("task_graph") or not _LISTS.isdisjoint(root.values):
        return root
    mappings = {key: value for key, value in root.values.items() if isinstance(value, dict)}
    keys = [key for key, value in mappings.items() if not _LISTS.isdisjoint(map(str.lower, value))]
    return root.node(keys[0]) if len(keys) == 1 else None


def _is_saga(root: Node) -> bool:
    return isinstance(root.peek("task_graph"), dict) and bool(
        Node(root.peek("task_graph")).get("tasks")
    )
