"""Finds the learner behind a browser, and moves progress between devices."""

from datetime import timedelta
from typing import Final

from django.db import transaction
from django.db.models import Count
from django.dispatch import Signal
from django.http import HttpRequest
from django.utils import timezone

from marketlab.databases import take_turns
from marketlab.lessons.models import Device, Learner
from marketlab.lessons.progress import absorb
from marketlab.web.codes import new_code, tidy_code
from marketlab.web.visitors import known_visitor, visitor

CODE_LENGTH: Final = 12
MAX_ANONYMOUS_LEARNERS: Final = 20_000
MAX_DEVICES: Final = 20
KEPT_FOR: Final = timedelta(days=400)

merging = Signal()
"""Sent with `source` and `target` before `source` is deleted: move your own rows across."""


def known_learner(request: HttpRequest) -> Learner | None:
    return Learner.objects.filter(devices__visitor=known_visitor(request.COOKIES) or "").first()


def printed_code(learner: Learner) -> str:
    return "-".join(learner.code[at : at + 4] for at in range(0, len(learner.code), 4))


def lock_learners() -> None:
    """Until this transaction ends, no other creates, merges or drops a learner."""
    take_turns("learners")


def learner(request: HttpRequest) -> Learner:
    """This browser's learner, created if need be. Never call it for a GET."""
    return known_learner(request) or _new_learner(request)


@transaction.atomic
def _new_learner(request: HttpRequest) -> Learner:
    lock_learners()
    if found := known_learner(request):
        return found
    _make_room()
    created = Learner.objects.create(code=new_code(CODE_LENGTH))
    created.devices.create(visitor=visitor(request))
    return created


@transaction.atomic
def adopt(request: HttpRequest, typed_code: str) -> bool:
    """Join this browser to the learner with that code, keeping the progress of both."""
    lock_learners()
    target = Learner.objects.filter(code=tidy_code(typed_code)).first()
    if target is None:
        return False
    source = known_learner(request)
    if source is None:
        target.devices.create(visitor=visitor(request))
    elif source != target:
        _merge(source, target)
    others = target.devices.exclude(visitor=visitor(request)).order_by("-pk")
    Device.objects.filter(pk__in=[each.pk for each in others[MAX_DEVICES - 1 :]]).delete()
    target.save()
    return True


def forget_device(request: HttpRequest) -> None:
    Device.objects.filter(visitor=known_visitor(request.COOKIES) or "").delete()


def _merge(source: Learner, target: Learner) -> None:
    theirs = {(each.lesson, each.task): each for each in target.attempts.all()}
    for attempt in source.attempts.all():
        if rival := theirs.get((attempt.lesson, attempt.task)):
            attempt, later = sorted((rival, attempt), key=lambda each: each.started)
            absorb(attempt, later)
            later.delete()
        attempt.learner = target
        attempt.save()
    source.devices.update(learner=target)
    target.is_kept |= source.is_kept
    merging.send(Learner, source=source, target=target)
    source.delete()


def _make_room() -> None:
    anonymous = Learner.objects.filter(is_kept=False)
    anonymous.filter(last_active__lt=timezone.now() - KEPT_FOR).delete()
    excess = anonymous.count() - MAX_ANONYMOUS_LEARNERS + 1
    if excess > 0:
        # Those with the fewest attempts go first, so a flood of new visitors evicts no real work.
        ranked = anonymous.annotate(work=Count("attempts")).order_by("work", "last_active")
        Learner.objects.filter(pk__in=[each.pk for each in ranked[:excess]]).delete()
