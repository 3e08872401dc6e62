"""One-time links that create a colleague's account."""

import hashlib
import secrets
from datetime import timedelta
from typing import Final

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from marketlab.accounts.models import Instructor, Invitation
from marketlab.databases import take_turns

LIFE_DAYS: Final = 7
MAX_WAITING: Final = 20


def waiting() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires__gt=timezone.now(), sender__is_active=True)


@transaction.atomic
def invite(sender: Instructor, note: str) -> str | None:
    """The link's path, which cannot be had again. None if the sender has too many waiting."""
    take_turns("invitations")
    if waiting().filter(sender=sender).count() >= MAX_WAITING:
        return None
    token, now = secrets.token_urlsafe(24), timezone.now()
    Invitation.objects.filter(expires__lte=now).delete()
    expires = now + timedelta(days=LIFE_DAYS)
    sender.invitations.create(note=note, token_hash=_hashed(token), expires=expires)
    return reverse("invitation", args=[token])


def find(token: str) -> Invitation | None:
    return waiting().filter(token_hash=_hashed(token)).first()


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
