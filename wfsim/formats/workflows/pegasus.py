"""Pegasus 5 workflows, which are YAML or JSON."""

from collections.abc import Iterator
from typing import Any

from wfsim.formats.text.document import Node
from wfsim.formats.workflows.attributes import refuse_units
from wfsim.formats.workflows.doubts import Doubt
from wfsim.formats.workflows.draft import Draft, Use
from wfsim.formats.workflows.links import doubt_links, links_of
from wfsim.formats.workflows.programs import JOB_KEYS, Identity, Programs, Settings

_WAY = "`jobDependencies`, with an `id` and its `children` in each entry"

_OWN_KEYS = {
    *("pegasus", "x-pegasus", "name", "hooks", "profiles", "metadata", "sitecatalog", "containers"),
    *("requires", "checksum", "pfns", "regex", "file", "arguments", "nodelabel", "stageout"),
    *("registerreplica", "optional", "bypass", "forplanning", "executable", "namespace", "version"),
    *("type", "pfn", "arch", "os.type", "os.release", "os.version", "release", "container", "env"),
    *("dagman", "hints", "selector", "stat"),
}


def read_pegasus(root: Node, draft: Draft) -> None:
    draft.remarks.took("format", "Pegasus 5")
    draft.runtime_hint = "set `runtime` in the job's pegasus profile"
    doubt_links(root, _WAY, draft, read=["jobdependencies"])
    for replica in root.node("replicacatalog").nodes("replicas"):
        draft.file_sizes[replica.text("lfn")] = draft.number(_size(replica), "size", replica.place)
    programs = Programs(draft)
    for program in root.node("transformationcatalog").nodes("transformations"):
        sites = [_settings(site) for site in program.nodes("sites")]
        programs.add(_identity(program), _settings(program), sites, program.place)
    for job in root.nodes("jobs"):
        is_workflow = job.text("type").lower() in ("pegasusworkflow", "condorworkflow")
        runtime, requested = programs.needs_of(_identity(job), _settings(job), job.place)
        draft.add_task(
            job.text("id"),
            runtime,
            job.place,
            kind="sub-workflow" if is_workflow else job.text("name"),
            uses=_uses(job, draft),
            requested=requested,
            is_workflow=is_workflow,
        )
        _add_links(job, draft)
    for dependency in root.nodes("jobdependencies"):
        is_plain = dependency.values.keys() <= {"id", "children"}
        if not (dependency.text("id") and (_add_links(dependency, draft) or is_plain)):
            rest = [value for key, value in dependency.values.items() if key != "id"]
            draft.doubt(Doubt(dependency.place, "an entry of jobDependencies", _WAY, rest))
    draft.left_out |= programs.unread()
    draft.own_keys = _OWN_KEYS
    refuse_units(draft.left_out | root.unread(), "Pegasus")


def _add_links(part: Node, draft: Draft) -> bool:
    links, own = list(links_of(part, draft)), part.text("id")
    for other, is_parent in links:
        draft.add_edge(*((other, own) if is_parent else (own, other)), part.place)
    return bool(links)


def _identity(node: Node) -> Identity:
    return Identity(*map(node.text, Identity._fields))


def _settings(node: Node) -> Settings:
    profiles = node.node("profiles")
    parts = {kind: profiles.node(kind) for kind in ("pegasus", "condor", "globus")}
    parts["metadata"] = node.node("metadata")
    own = {("", key): node.get(key) for key in JOB_KEYS if key in node.values}
    return own | {(kind, key): part.get(key) for kind, part in parts.items() for key in part.values}


def _size(node: Node) -> Any:
    return node.node("metadata").get("size") if node.get("size") is None else node.get("size")


def _uses(job: Node, draft: Draft) -> Iterator[Use]:
    for use in job.nodes("uses"):
        yield draft.use(use.text("lfn"), use.text("type"), _size(use), use.place)
    for stream, link in (("stdin", "input"), ("stdout", "output"), ("stderr", "output")):
        if job.text(stream):
            yield draft.use(job.text(stream), link, None, job.place)
