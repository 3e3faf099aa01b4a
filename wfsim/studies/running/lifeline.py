"""One pipe between a study and its local workers. Their notes go up it, and they end when it does.

The system closes the study's end however the study dies. A worker could not tell that from
`os.getppid`, which on Windows never changes.
"""

import logging
import multiprocessing
import os
import threading
import warnings
from contextlib import suppress
from typing import Any

from wfsim.support.errors import log

_LONGEST_NOTE = 1000  # letters; a short message is one write, which no other worker can cut into


class Lifeline:
    def __init__(self) -> None:
        self._own_end, self.workers_end = multiprocessing.Pipe()
        self._listener = threading.Thread(target=self._pass_notes_on, daemon=True)
        self._listener.start()

    def close(self) -> None:
        """Once the workers are gone."""
        self.workers_end.close()
        self._listener.join(1)

    def _pass_notes_on(self) -> None:
        with self._own_end, suppress(EOFError, OSError):
            while True:
                log.log(*self._own_end.recv())


def hold(workers_end: Any, log_level: int) -> None:
    """In a worker."""

    def end_with_the_study() -> None:
        with suppress(EOFError, OSError):
            workers_end.recv()
        os._exit(1)

    log.handlers, log.propagate = [_ToStudy(workers_end)], False
    log.setLevel(log_level)
    warnings.showwarning = lambda message, *_, **__: log.warning(f"a worker warns: {message}")
    threading.Thread(target=end_with_the_study, daemon=True).start()


class _ToStudy(logging.Handler):
    def __init__(self, workers_end: Any) -> None:
        super().__init__()
        self._end = workers_end

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(OSError):
            self._end.send((record.levelno, record.getMessage()[:_LONGEST_NOTE]))
