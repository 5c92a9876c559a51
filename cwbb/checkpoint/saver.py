"""When to write the checkpoint, and what to do if that fails."""

import logging
from collections.abc import Callable

from cwbb import tuning
from cwbb.checkpoint.file import CheckpointFile
from cwbb.checkpoint.state import State
from cwbb.errors import InputError
from cwbb.monitor import Monitor

logger = logging.getLogger("cwbb")


class Saver:
    def __init__(self, file: CheckpointFile, monitor: Monitor) -> None:
        self._file, self._monitor = file, monitor
        self._due, self._failing = tuning.FIRST_SAVE_SECONDS, False

    def save_if_due(self, state: Callable[[], State]) -> None:
        start = self._monitor.seconds
        if start < self._due:
            return
        self.save(state)
        now = self._monitor.seconds
        pause = min(max(tuning.WORK_AT_RISK * now, tuning.FIRST_SAVE_SECONDS), tuning.LONGEST_SAVE_SECONDS)
        self._due = now + max(pause, (now - start) / tuning.SAVING_SHARE)

    def save(self, state: Callable[[], State], *, last: bool = False) -> None:
        """A full disk ends no solve: there may be room again later, and the answer needs none."""
        try:
            self._file.write(state())
        except InputError as error:
            if last:
                logger.warning("%s It keeps its earlier state.", error)
            elif not self._failing:
                logger.warning("%s The solve goes on, and will try again.", error)
            self._failing = True
        else:
            if self._failing:
                logger.warning("%s: is being written again", self._file.path)
            self._failing = False
