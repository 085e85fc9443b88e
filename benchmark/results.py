"""What has been measured."""

from dataclasses import dataclass, field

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
