"""What has been measured."""

from dataclasses import dataclass, field, replace

from contenders import Contender


@dataclass
class Reading:
    """The cost from the start of a process to the end of a stage."""

    seconds: float
    disk_bytes: int
    bytes_read: int  # through system calls
    bytes_written: int
    device_bytes: int  # read and written
    request_bytes: float | None  # the mean, of all requests to the device meanwhile
    ram_bytes: int = 0
    rounds: int = 0
    phases: dict[str, float] = field(default_factory=dict)  # seconds
    serial: dict[str, float] = field(default_factory=dict)  # those in which only one thread had work
    waiting: dict[str, float] = field(default_factory=dict)  # for a lock or a pipeline, summed over the threads

    @staticmethod
    def in_sequence(parts: "list[Reading]") -> "Reading":
        """Of processes that ran one after another in the same folder."""
        return Reading(sum(each.seconds for each in parts), max(each.disk_bytes for each in parts),
                       sum(each.bytes_read for each in parts), sum(each.bytes_written for each in parts),
                       sum(each.device_bytes for each in parts), None, max(each.ram_bytes for each in parts))


def median_reading(readings: list[Reading]) -> tuple[Reading | None, list[float]]:
    """With the times that it is the median of. Only the first run has watched the disk."""
    timed = sorted(readings, key=lambda each: each.seconds)
    median = None if not timed else replace(timed[len(timed) // 2], disk_bytes=readings[0].disk_bytes,
                                            ram_bytes=max(each.ram_bytes for each in readings))
    return median, [each.seconds for each in timed]


@dataclass(frozen=True)
class Row:
    """One stage of one contender on one text."""

    text: str
    n: int
    contender: Contender
    kind: str
    label: str
    input_bytes: int
    budget_bytes: int | None
    median: Reading | None  # with the most RAM of all runs, and the disk of the one that watched it
    all_seconds: list[float]
    excuse: str  # if there is no reading

    def nanoseconds(self, seconds: float) -> float:
        return 1e9 * seconds / self.n
