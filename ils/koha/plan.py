"""The writes to one record, and what came of each."""

from collections.abc import Callable
from dataclasses import dataclass, field

from core.remote.errors import RemoteError, ReplyLost, TooSlow
from ils.koha import intents
from ils.koha.client import Forbidden, Koha, Refused
from ils.koha.intents import ItemWrite
from ils.models import SendIntent
from records.messages import explained
from records.record import Record


@dataclass(frozen=True, slots=True)
class Step:
    """`write` notes Koha's answer in the intent. `items` are those that it writes."""

    sentence: str
    write: Callable[[Koha], object]
    items: tuple[ItemWrite, ...] = ()


@dataclass(slots=True)
class Plan:
    """With `all_or_nothing`, a refused step ends it. `described` is the description as sent."""

    intent: SendIntent
    steps: list[Step] = field(default_factory=list)
    all_or_nothing: bool = False
    obstacles: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    described: Record | None = None

    done: list[str] = field(default_factory=list)
    unheard: str = ""
    """The step whose reply was lost, at which it stopped."""
    failure: RemoteError | None = None
    """Why that reply was lost or, without `unheard`, why Koha could not be asked."""

    def due(self, sentence: str) -> int:
        """How many such steps are not known to be done. Items with no barcode read alike."""
        return sum(step.sentence == sentence for step in self.steps) - self.done.count(sentence)

    def carry_out(self, koha: Koha, announce: Callable[[], None]) -> None:
        """`announce` stores the intent, which holds only what Koha may have done, before a step."""
        intent, settling = self.intent, 0.0
        for step in self.steps:
            earlier = intent.items
            intent.items = [*earlier, *step.items]
            intent.settles_at = intents.in_seconds(intents.SETTLING_SECONDS)
            announce()
            try:
                step.write(koha)
            except (Refused, Forbidden) as refusal:
                self.obstacles.append(explained(step.sentence, refusal))
                # Koha can fail after it has stored, as when its search engine is down.
                if isinstance(refusal, Forbidden) or refusal.status < 500:
                    intent.items = earlier
                if self.all_or_nothing:
                    break
            except ReplyLost as error:
                self.unheard, self.failure = step.sentence, error
                slow = isinstance(error, TooSlow)
                settling = koha.http.seconds if slow else intents.SETTLING_SECONDS
                break
            except RemoteError as error:
                intent.items, self.failure = earlier, error
                break
            else:
                self.done.append(step.sentence)
        intent.settles_at = intents.in_seconds(settling)
