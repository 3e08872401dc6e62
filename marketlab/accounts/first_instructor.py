"""The link that creates the first instructor. It works only while there is none."""

from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from marketlab.accounts.models import Instructor


def _token() -> str:
    return salted_hmac("first-instructor", "", algorithm="sha256").hexdigest()[:32]


def is_needed() -> bool:
    return not Instructor.objects.exists()


def path() -> str:
    return reverse("first-instructor", args=[_token()])


def accepts(token: str) -> bool:
    return constant_time_compare(token, _token()) and is_needed()
