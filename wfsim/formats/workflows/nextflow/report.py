"""The HTML report, whose script holds every attempt with its raw fields."""

import json
import re

from wfsim.formats.text.document import too_deep_for
from wfsim.formats.text.files import line_at
from wfsim.formats.text.places import fault
from wfsim.formats.workflows.nextflow.attempts import READ_FIELDS, Attempt, attempt_of

_DATA = re.compile(r"""window\.data\s*=\s*\{\s*["']?trace["']?\s*:\s*""")


def is_report(text: str) -> bool:
    return bool(re.match(r"\s*<", text) and _DATA.search(text))


def attempts_in_report(text: str) -> list[Attempt]:
    start = max((match.end() for match in _DATA.finditer(text)), default=0)
    line = line_at(text, start)
    # JavaScript has the escape \' and JSON does not.
    data = re.sub(r"(\\\\)|\\(')", r"\1\2", text[start:])
    try:
        rows = json.JSONDecoder(strict=False).raw_decode(data)[0]
    except json.JSONDecodeError as error:
        raise fault(line + error.lineno - 1, f"the list of tasks is broken: {error.msg}") from None
    except RecursionError:
        raise too_deep_for("JSON") from None
    if rows is None:
        cause = "the report lists no tasks, since the run had more than report.maxTasks"
        raise fault(line, f"{cause}; use a trace with cpus and memory in trace.fields")
    if not (isinstance(rows, list) and all(isinstance(row, dict) for row in rows)):
        raise fault(line, "the report's `trace` is not a list of tasks")
    return [
        attempt_of({key: str(row[key]) for key in READ_FIELDS if row.get(key) is not None}, place)
        for number, row in enumerate(rows, 1)
        for place in [f"task {number} of the report"]
    ]
