"""Divides the time that the user allows among the steps."""

import math
import time
from dataclasses import dataclass, field

from fasttag.teaching.reporting import duration
from fasttag.teaching.students import training_seconds

_FINE_TUNING_FRACTION = 0.5
_MOST_TRAINING_FRACTION = 0.4


@dataclass(frozen=True)
class Budget:
    minutes: float | None
    start: float = field(default_factory=time.monotonic)

    @property
    def seconds(self) -> float:
        return math.inf if self.minutes is None else 60 * self.minutes

    @property
    def fine_tuning_seconds(self) -> float:
        return _FINE_TUNING_FRACTION * self.seconds

    def labelling_deadline(self, tokens: int) -> float:
        """It leaves time to train on the tokens that are labelled."""
        training = min(training_seconds(tokens), _MOST_TRAINING_FRACTION * self.seconds)
        return self.start + self.seconds - training

    def forecast(self, tokens: int, labelling: float, fine_tuning: float = 0) -> str:
        """From the seconds that the teacher's steps would take."""
        steps = {
            "fine-tune the teacher": fine_tuning,
            f"label {tokens:,} tokens": labelling,
            "train the student": training_seconds(tokens),
        }
        total = sum(steps.values())
        if total > self.seconds:
            return (
                f"this will take about {duration(self.seconds)}, as you asked. "
                f"All {tokens:,} tokens would take {duration(total)}"
            )
        parts = [f"{duration(seconds)} to {step}" for step, seconds in steps.items() if seconds]
        return f"this will take about {duration(total)}: {', '.join(parts)}"
