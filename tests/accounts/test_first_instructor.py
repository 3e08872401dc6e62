import pytest

from marketlab.accounts import first_instructor
from marketlab.accounts.models import Instructor

pytestmark = pytest.mark.django_db

ACCOUNT = {"username": "first", "password1": "a long password", "password2": "a long password"}


def test_the_link_works_once_and_a_get_does_not_use_it_up(client):
    link = first_instructor.path()
    assert [client.get(link).status_code for _visit in range(2)] == [200, 200]
    assert client.post(link, ACCOUNT).url == "/teach/"
    assert client.get("/teach/").status_code == 200
    assert client.post(link, ACCOUNT | {"username": "second"}).status_code == 404
    assert [each.username for each in Instructor.objects.all()] == ["first"]


def test_a_guessed_link_creates_nobody(client):
    assert client.post(f"/setup/{'0' * 32}/", ACCOUNT).status_code == 404
    assert not Instructor.objects.exists()


def test_a_weak_password_is_refused_with_the_cause(client):
    weak = ACCOUNT | {"password1": "password", "password2": "password"}
    assert "too common" in client.post(first_instructor.path(), weak).text


def test_sign_in_says_how_to_get_the_first_account(client):
    page = client.get("/teach/", follow=True).text
    assert "no instructor yet" in page
    assert first_instructor.path() not in page
