"""Some frames of each message that a vehicle reads, kept as a recording passes."""

from collections.abc import Iterable, Iterator

from cornu.bus.binding.model import Place
from cornu.frame import Frame

MAX_SPECIMENS = 2048  # of each message, so that memory stays flat


class Specimens:
    def __init__(self, places: Iterable[Place]) -> None:
        self.data: dict[Place, set[bytes]] = {place: set() for place in places}
        self._open = dict(self.data)

    def watch(self, batches: Iterable[list[Frame]]) -> Iterator[list[Frame]]:
        for batch in batches:
            for frame in batch:
                if (kept := self._open.get((frame.id, frame.extended, frame.bus))) is not None:
                    kept.add(frame.data)
            self._open = {
                key: kept for key, kept in self._open.items() if len(kept) < MAX_SPECIMENS
            }
            yield batch

    def is_complete(self, place: Place) -> bool:
        """Whether every frame of the message is like one of those kept."""
        return place in self._open
