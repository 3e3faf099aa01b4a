"""What a reader tells the user about one file."""

from dataclasses import dataclass, field

from wfsim.support.errors import log, warn


@dataclass
class Remarks:
    source: str
    strict: bool = False
    origins: dict[str, dict[str, None]] = field(default_factory=dict)
    _said: set[str] = field(default_factory=set)  # a file may be read twice

    def took(self, what: str, origin: str) -> None:
        """Record which column or attribute gave something, for `wfsim inspect`."""
        self.origins.setdefault(what, {})[origin] = None

    def notice(self, message: str) -> None:
        """For a choice between readings, where nothing is lost."""
        if self._is_new(message):
            log.info("%s: %s", self.source, message)

    def warn(self, message: str) -> None:
        """For what was repaired or left out."""
        # A refusal gets the file's name from the caller, as every error does.
        if self.strict or self._is_new(message):
            warn(message if self.strict else f"{self.source}: {message}", self.strict)

    def _is_new(self, message: str) -> bool:
        is_new = message not in self._said
        self._said.add(message)
        return is_new
