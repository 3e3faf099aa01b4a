"""Pegasus DAX, versions 2.1 to 3.6."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from wfsim.formats.tables.headings import looks_like_dependencies
from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.vocabulary import PARENT_KEYS
from wfsim.formats.text.places import fault
from wfsim.formats.text.xml_tree import attributes_of, children, tag_of, top_elements
from wfsim.formats.workflows.attributes import refuse_units
from wfsim.formats.workflows.doubts import Doubt
from wfsim.formats.workflows.draft import Draft, Use
from wfsim.formats.workflows.programs import Identity, Programs, Settings

NO_KIND = "-"  # the schema wants a name on every job
_STREAMS = {"stdin": "input", "stdout": "output", "stderr": "output"}
_WITHOUT_EFFECT = (
    "filename",
    "transformation",
    "argument",
    "metadata",
    "profile",
    "invoke",
    "notify",
)
# The attributes that are read, of each element that is.
_READ = {
    **dict.fromkeys(["job", "dax", "dag"], ("id", "runtime", "cores", *Identity._fields)),
    **dict.fromkeys(["uses", *_STREAMS], ("file", "name", "link", "size")),
    **dict.fromkeys(["child", "parent"], ("ref",)),
    **dict.fromkeys(["profile", "metadata"], ("namespace", "key")),
    "file": ("name", "size"),
    "executable": Identity._fields,
}
# Those of its schemas.
_OWN_KEYS = {
    *("schemalocation", "version", "name", "namespace", "index", "count", "jobcount", "filecount"),
    *("childcount", "level", "compound", "dv-name", "dv-namespace", "dv-version", "node-label"),
    *("edge-label", "file", "link", "register", "transfer", "dontregister", "donttransfer"),
    *("temporaryhint", "optional", "type", "executable", "varname", "installed", "arch", "os"),
    *("osrelease", "osversion", "glibc", "url", "site", "when"),
}
_WAY = '<child ref="b"><parent ref="a"/></child>'


def read_dax(text: str, draft: Draft) -> None:
    draft.remarks.took("format", "DAX")
    programs, unknown = Programs(draft), dict[str, None]()
    layouts: dict[tuple[str, ...], dict[str, str]] = {}
    for element in top_elements(text):
        for part in (element.getparent(), *element.iter("{*}*")):
            if (layout := (part.tag, *part.keys())) not in layouts:
                layouts[layout] = _unread(part)
        tag, line, attributes = tag_of(element), element.sourceline, attributes_of(element)
        if tag in ("job", "dax", "dag", "adag"):
            unknown |= dict.fromkeys(_read_job(element, attributes, programs, draft))
        elif tag in ("child", "parent"):
            _read_edges(element, draft)
        elif tag == "file":
            size = attributes.get("size") or _size_within(element)
            draft.file_sizes[attributes.get("name", "")] = draft.number(size, "size", line)
        elif tag == "executable":
            sites = [_settings(site) for site in children(element) if tag_of(site) == "pfn"]
            programs.add(_identity(attributes), _settings(element), sites, line)
        elif tag == "metadata":
            draft.left_out[f"metadata.{attributes.get('key', '')}"] = element.text
        elif tag not in _WITHOUT_EFFECT:
            _doubt_links(element.iter("{*}*"), draft)
            unknown[tag] = None
    if tags := [f"<{tag}>" for tag in unknown if not _is_link(tag)]:
        draft.remarks.warn(f"elements that DAX does not have there are left out: {', '.join(tags)}")
    for unread in layouts.values():
        draft.left_out |= unread
    draft.left_out |= programs.unread()
    draft.own_keys = _OWN_KEYS
    refuse_units(draft.left_out, "DAX")


def _unread(element: Any) -> dict[str, str]:
    """Its attributes that no reader here asks for. A doubt names those like dependencies."""
    tag = tag_of(element)
    attributes = {key.rpartition("}")[2]: value for key, value in element.items()}
    keys = [key for key in attributes if key.lower() not in _READ.get(tag, ())]
    return {f"{tag}.{key}": attributes[key] for key in keys if not (tag == "job" and _is_link(key))}


def _read_job(job: Any, attributes: dict[str, str], programs: Programs, draft: Draft) -> list[str]:
    """Add the task, and return the tags within it that mean nothing to us."""
    line, is_workflow = job.sourceline, tag_of(job) != "job"
    _doubt_attributes(attributes, line, draft)
    files, others = list[Any](), list[Any]()
    for child in children(job):
        tag = tag_of(child)
        (files if tag == "uses" or tag in _STREAMS else others).append(child)
    own: dict[tuple[str, str], Any]
    own = {("", key): attributes[key] for key in ("runtime", "cores") if key in attributes}
    if others:
        if tag_of(job) != "adag":  # one within another holds edges of its own
            _doubt_links(others, draft)
        own |= _settings(job)
    identity = _identity(attributes)
    runtime, requested = programs.needs_of(identity, own, line)
    kind = "" if identity.name == NO_KIND else identity.name
    draft.add_task(
        attributes.get("id"),
        runtime,
        line,
        kind="sub-workflow" if is_workflow else kind,
        uses=_uses(files, draft),
        requested=requested,
        is_workflow=is_workflow,
    )
    return [] if is_workflow else [t for t in map(tag_of, others) if t not in _WITHOUT_EFFECT]


def _read_edges(outer: Any, draft: Draft) -> None:
    """Hand-made files also nest them the other way round."""
    tag, attributes = tag_of(outer), attributes_of(outer)
    wanted = "parent" if tag == "child" else "child"
    draft.remarks.took("edges", f"<{wanted}> in <{tag}>")
    _doubt_attributes(attributes, outer.sourceline, draft)
    if text := (outer.text or "").strip():
        draft.doubt(Doubt(outer.sourceline, f"the text in <{tag}>", _WAY, text))
    own = ""
    for inner in children(outer):
        if tag_of(inner) != wanted:
            _doubt_nested([inner], draft)
            continue
        other, own = _ref(inner), own or _ref(outer)
        draft.add_edge(*((other, own) if tag == "child" else (own, other)), inner.sourceline)
        if len(inner):
            _doubt_nested(children(inner), draft)


def _doubt_nested(elements: Iterable[Any], draft: Draft) -> None:
    for element in elements:
        what = f"<{tag_of(element)}> in <{tag_of(element.getparent())}>"
        draft.doubt(Doubt(element.sourceline, what, _WAY, _values_within(element)))


def _doubt_attributes(attributes: dict[str, str], line: int, draft: Draft) -> None:
    for key in filter(_is_link, attributes):
        if attributes[key].strip():
            draft.doubt(Doubt(line, f"the attribute {key!r}", _WAY, attributes[key]))


def _doubt_links(elements: Iterable[Any], draft: Draft) -> None:
    for element in elements:
        if _is_link(tag := tag_of(element)):
            draft.doubt(Doubt(element.sourceline, f"<{tag}>", _WAY, _values_within(element)))


def _values_within(element: Any) -> list[str]:
    return [*element.itertext(), *(v for inner in element.iter("{*}*") for v in inner.values())]


@lru_cache(maxsize=256)
def _is_link(name: str) -> bool:
    return looks_like_dependencies(name) or plain(name) in {
        *PARENT_KEYS,
        "edge",
        "link",
        "links",
        "arc",
    }


def _ref(element: Any) -> str:
    ref = element.get("ref") or attributes_of(element).get("ref")
    if not ref:
        raise fault(element.sourceline, f"<{tag_of(element)}> has no ref")
    return ref


def _identity(attributes: dict[str, str]) -> Identity:
    return Identity(*[attributes.get(key, "").strip() for key in Identity._fields])


def _settings(element: Any) -> Settings:
    """The element's metadata and profiles."""
    found = {}
    for child in children(element):
        if (tag := tag_of(child)) in ("metadata", "profile"):
            attributes = attributes_of(child)
            kind = tag if tag == "metadata" else attributes.get("namespace", "?").strip().lower()
            found[kind, attributes.get("key", "").strip().lower()] = child.text or ""
    return found


def _size_within(element: Any) -> str | None:
    settings = _settings(element)
    return settings.get(("pegasus", "size")) or settings.get(("metadata", "size"))


def _uses(files: list[Any], draft: Draft) -> Iterator[Use]:
    for file in files:
        attributes = attributes_of(file)
        size = attributes.get("size") or (_size_within(file) if len(file) else None)
        link = _STREAMS.get(tag_of(file)) or attributes.get("link")
        yield draft.use(
            attributes.get("file") or attributes.get("name"), link, size, file.sourceline
        )
