"""What a reader tells the user about one file."""

from collections.abc import Callable, Iterable, Iterator, Set
from contextlib import contextmanager
from dataclasses import dataclass, field

from wfsim.support.errors import WfsimError, few, log, warn

_MOST_KEYS_NAMED = 100


@dataclass
class Remarks:
    source: str
    strict: bool = False
    tells_all: bool = False  # even of a format's own keys that have no bearing on time
    read_as: str = ""  # the `--columns` that says how a table was read
    origins: dict[str, dict[str, None]] = field(default_factory=dict)
    _said: set[str] = field(default_factory=set)  # a file may be read twice
    _held: list[str] | None = None

    def took(self, what: str, origin: str) -> None:
        """Record which column or attribute gave something, for `wfsim inspect`."""
        self.origins.setdefault(what, {})[origin] = None

    def notice(self, message: str) -> None:
        """For a choice between readings, where nothing is lost."""
        if self._held is not None:
            self._held.append(message)
        elif self._is_new(message):
            log.info("%s: %s", self.source, message)

    @contextmanager
    def tentative(self) -> Iterator[None]:
        """The notices of a reading are given only if it succeeds."""
        held: list[str] = []
        self._held = held
        try:
            yield
        finally:
            self._held = None
        for message in held:
            self.notice(message)

    def warn(self, message: str) -> None:
        """For what was repaired or left out."""
        # A refusal gets the file's name from the caller, as every error does.
        if self.strict or self._is_new(message):
            warn(message if self.strict else f"{self.source}: {message}", self.strict)

    def leave_out(self, paths: Iterable[str], own_keys: Set[str] = frozenset()) -> None:
        """Name the keys that were not read, each with the keys that it stands under.

        The format's `own_keys`, in lower case, are in every file of it and have no bearing on time.
        """
        paths = dict.fromkeys(paths)
        own = {path: None for path in paths if path.rpartition(".")[2].lower() in own_keys}
        if others := [path for path in paths if path not in own]:
            self.notice(f"these keys are left out: {few(others, _MOST_KEYS_NAMED)}")
        if own and self.tells_all:
            self.notice(
                f"the format's own keys that are left out: {few(list(own), _MOST_KEYS_NAMED)}"
            )

    @contextmanager
    def advising(self, read_as: Callable[[], str] = str) -> Iterator[None]:
        """A refusal inside ends in how the table was read, which the user can then correct."""
        try:
            yield
        except WfsimError as error:
            option = read_as() or self.read_as
            if not option or "--columns" in str(error) or str(error).endswith("--strict)"):
                raise
            raise WfsimError(f"{error}; the table was read as with {option}") from None
        self.read_as = read_as() or self.read_as

    def _is_new(self, message: str) -> bool:
        is_new = message not in self._said
        self._said.add(message)
        return is_new
