"""Decides which mutations meet a fault. ../../apollo/fault-plan.mjs describes the controls."""

import json
import random
import threading
from collections.abc import Callable, Sequence

from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest, JsonResponse

KINDS = ["rollback", "after_commit_field", "after_commit_request", "lost_reply"]


class FaultPlan:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self.reset()

    def reset(self) -> None:
        self.configure()
        self.counts = dict.fromkeys(KINDS, 0)

    def configure(
        self,
        seed: int = 0,
        rollback: float = 0,
        after_commit: float = 0,
        lost_reply: float = 0,
        next: Sequence[str] = (),
    ) -> None:
        for kind in next:
            if kind not in KINDS:
                raise ValueError(f'there is no fault "{kind}"')
        odds = [rollback, after_commit / 2, after_commit / 2, lost_reply]
        with self._lock:
            self._random = random.Random(seed)
            self._odds = [*odds, max(0, 1 - sum(odds))]
            self._forced = list(next)

    def draw(self, fields: Callable[[], list[str]]) -> tuple[str, str] | None:
        """Gives a kind, and one of the response keys that `fields` lists."""
        with self._lock:
            if self._forced:
                kind = self._forced.pop(0)
            else:
                [kind] = self._random.choices([*KINDS, ""], self._odds)
            if not kind:
                return None
            self.counts[kind] += 1
            return kind, self._random.choice(fields())


plan = FaultPlan()


def control(request: HttpRequest, name: str) -> HttpResponse:
    """The view behind the controls `faults`, `fault-counts` and `reset`."""
    if name == "fault-counts":
        return JsonResponse(plan.counts)
    if name == "reset":
        plan.reset()
    else:
        try:
            plan.configure(**json.loads(request.body or "{}"))
        except (TypeError, ValueError) as error:
            return HttpResponseBadRequest(str(error))
    return JsonResponse(None, safe=False)
