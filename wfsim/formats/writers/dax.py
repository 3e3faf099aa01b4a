"""DAX 2.1, as the Pegasus gallery has it.

It follows the XSD but for two attributes, `runtime` on a job and `size` on a file. The XSD has no
place for either, and they are what WorkflowSim and SimGrid read.
"""

from lxml import etree

from wfsim.formats.text.remarks import Remarks
from wfsim.formats.workflows.dax import NO_KIND
from wfsim.formats.writers.names import legal_names
from wfsim.model.dataflow import tasks_with_files
from wfsim.model.workflow import Workflow
from wfsim.support.errors import WfsimError

_NAMESPACE = "http://pegasus.isi.edu/schema/DAX"
# Letters that every edition of XML takes in a name: Latin-1, Greek, Cyrillic, Arabic, kana and Han.
_LETTERS = (
    r"A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\xff\u0391-\u03a1\u03a3-\u03ce\u0410-\u044f\u0621-\u063a"
    r"\u0641-\u064a\u0671-\u06b7\u06c0-\u06ce\u3041-\u3094\u30a1-\u30fa\u4e00-\u9fa5"
)
_NAME = _LETTERS + r"0-9.\-"


def write_dax(workflow: Workflow, remarks: Remarks) -> str:
    tasks = tasks_with_files(workflow)
    ids = legal_names((t.id for t in tasks), "task id", remarks, allowed=_NAME, first=_LETTERS)
    kinds = legal_names(
        (t.kind or NO_KIND for t in tasks), "task type", remarks, allowed=_NAME + ":"
    )
    parents: dict[str, list[str]] = {}
    for edge in workflow.edges:
        parents.setdefault(ids[edge.child], []).append(ids[edge.parent])
    try:
        root = etree.Element(
            "adag", xmlns=_NAMESPACE, version="2.1", name=workflow.name, index="0", count="1"
        )
        for task in tasks:
            kind, runtime = kinds[task.kind or NO_KIND], repr(task.runtime)
            job = etree.SubElement(root, "job", id=ids[task.id], name=kind, runtime=runtime)
            profiles = {"cores": task.cores * (task.cores > 1), "memory": task.memory / 2**20}
            for key, value in profiles.items():
                if value:
                    profile = etree.SubElement(job, "profile", namespace="pegasus", key=key)
                    profile.text = repr(value).removesuffix(".0")
            for link, files in (("input", task.inputs), ("output", task.outputs)):
                for name, size in files:
                    size_text = repr(size).removesuffix(".0")
                    etree.SubElement(job, "uses", file=name, link=link, size=size_text)
        for child, its_parents in parents.items():
            element = etree.SubElement(root, "child", ref=child)
            for parent in its_parents:
                etree.SubElement(element, "parent", ref=parent)
    except ValueError:
        raise WfsimError("a name has a control character, which XML cannot hold") from None
    return etree.tostring(root, pretty_print=True, xml_declaration=True, encoding="UTF-8").decode()
