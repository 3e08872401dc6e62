from datetime import timedelta
from urllib.parse import urlsplit

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from marketlab.accounts.models import Instructor, Invitation

pytestmark = pytest.mark.django_db

OLD, NEW = "an old password", "a new password"
ACCOUNT = {"username": "invited", "password1": NEW, "password2": NEW}
NEW_PASSWORD = {"new_password1": NEW, "new_password2": NEW}


def signed_in(name, **flags):
    client = Client()
    client.user = Instructor.objects.create_user(name, password=OLD, **flags)
    client.force_login(client.user)
    return client


def link_from(response):
    return urlsplit(response.context["link"]).path


def is_signed_in(client):
    return client.get(reverse("account")).status_code == 200


def test_an_invitation_works_once_and_a_get_does_not_use_it_up(client):
    link = link_from(signed_in("sender").post(reverse("colleagues"), {"note": ""}))
    assert [client.get(link).status_code for _visit in range(2)] == [200, 200]
    assert "already exists" in client.post(link, ACCOUNT | {"username": "SENDER"}).text
    client.post(link, ACCOUNT)
    assert is_signed_in(client)
    assert not Instructor.objects.get(username="invited").is_superuser
    assert Client().post(link, ACCOUNT | {"username": "again"}).status_code == 404


def test_an_invitation_expires_or_is_withdrawn_by_its_sender(client):
    sender = signed_in("sender")
    old = link_from(sender.post(reverse("colleagues")))
    Invitation.objects.update(expires=timezone.now() - timedelta(seconds=1))
    assert client.get(old).status_code == 404
    new = link_from(sender.post(reverse("colleagues")))
    withdraw = reverse("withdraw-invitation", args=[Invitation.objects.get().pk])
    assert signed_in("other").post(withdraw).status_code == 404
    assert client.post(withdraw).url.startswith(reverse("sign-in"))
    sender.post(withdraw)
    assert client.get(new).status_code == 404


def test_a_reset_link_works_once_and_signs_other_devices_out(client):
    administrator, colleague = signed_in("first", is_superuser=True), signed_in("second")
    link = link_from(administrator.post(reverse("reset-link", args=[colleague.user.pk])))
    Client().get(link, follow=True)
    client.post(client.get(link).url, NEW_PASSWORD)
    assert (is_signed_in(client), is_signed_in(colleague)) == (True, False)
    assert "no longer works" in Client().get(link).text


@pytest.mark.parametrize("route", ["reset-link", "colleague-access"])
def test_only_the_administrator_has_power_over_colleagues(route, client):
    administrator, one, other = signed_in("a", is_superuser=True), signed_in("b"), signed_in("c")
    for actor, target in ((one, other), (one, administrator), (administrator, administrator)):
        assert actor.post(reverse(route, args=[target.user.pk])).status_code == 404
    for url in (reverse(route, args=[one.user.pk]), reverse("colleagues"), reverse("account")):
        assert client.post(url).url.startswith(reverse("sign-in"))


def test_suspending_shuts_out_a_colleague_and_their_invitations(client):
    administrator, colleague = signed_in("first", is_superuser=True), signed_in("second")
    link = link_from(colleague.post(reverse("colleagues")))
    url = reverse("colleague-access", args=[colleague.user.pk])
    administrator.post(url, {"suspend": ""})
    assert (is_signed_in(colleague), client.get(link).status_code) == (False, 404)
    administrator.post(url, {"restore": ""})
    assert client.login(username="second", password=OLD)


def test_changing_a_password_needs_the_old_one(client):
    own = signed_in("first")
    assert "incorrectly" in own.post(reverse("account"), NEW_PASSWORD | {"old_password": "x"}).text
    own.post(reverse("account"), NEW_PASSWORD | {"old_password": OLD})
    assert is_signed_in(own)
    assert client.login(username="first", password=NEW)


def test_the_command_lets_a_locked_out_instructor_back_in(client, capsys):
    signed_in("first")
    with pytest.raises(CommandError, match="first"):
        call_command("resetpassword")
    call_command("resetpassword", "first")
    assert client.login(
        username="first", password=capsys.readouterr().out.split("\n")[0].split()[-1]
    )
