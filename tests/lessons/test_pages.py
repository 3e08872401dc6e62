import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from marketlab.lessons import learners, progress
from marketlab.lessons.models import Attempt, Learner, OwnLesson
from tests.lessons.samples import varied

pytestmark = pytest.mark.django_db

FIRST, SECOND = "/lessons/the-jump/the-book/", "/lessons/the-jump/sweep/"


def answer(client, url, typed):
    return client.post(url, {"answer": typed}, follow=True).text


def upload(client, file, url="/teach/lessons/"):
    return client.post(url, {"file": SimpleUploadedFile("mine.toml", file.data)}, follow=True)


@pytest.fixture
def instructors(django_user_model):
    clients = Client(), Client()
    for name, client in zip(("owner", "colleague"), clients, strict=True):
        client.force_login(django_user_model.objects.create_user(name))
    return clients


def test_reading_stores_nothing_and_neither_does_a_non_answer(client):
    for url in ("/lessons/", "/lessons/the-jump/", "/progress/", "/glossary/", "/timeline/"):
        assert client.get(url).status_code == 200
    assert "Choose an answer first" in answer(client, FIRST, "")
    assert "up to 20000 characters" in answer(client, FIRST, "1" * 20_001)
    assert not Learner.objects.exists()


def test_nothing_is_revealed_early(client):
    assert client.get(SECOND).url == FIRST
    assert client.post(SECOND, {"answer": "104"}).url == FIRST
    answer(client, FIRST, "101")
    asked = client.post(SECOND, {"_do": "solution"}, follow=True).text
    assert asked.count("<template") == 1
    for secret in ("Add up the shares", "One order has moved", "traded"):
        assert secret not in asked
    assert "Add up the shares" not in answer(client, SECOND, "101")
    assert "Add up the shares" in answer(client, SECOND, "102")
    shown = client.post(SECOND, {"_do": "solution"}, follow=True).text
    assert "One order has moved" in shown and "traded" in shown


def test_a_gradebook_sees_the_first_time_through():
    quick, slow = Client(), Client()
    answer(quick, FIRST, "101")
    for typed in ("100", "100", "101"):
        answer(slow, FIRST, typed)
    progress.start_again(Learner.objects.last(), "the-jump")
    assert "Not yet" in answer(slow, FIRST, "103")

    ids = Learner.objects.values_list("pk", flat=True)
    everyone = progress.class_progress(ids, "the-jump", ["the-book"]).values()
    assert all(each.completed for each in everyone)
    assert progress.task_report(everyone, "the-book") == (2, 1, 2, 0, [("100\xa0yen", 1)])


def test_a_code_merges_two_devices_and_keeps_the_earlier_first_try():
    laptop, phone = Client(), Client()
    answer(laptop, FIRST, "100")
    answer(laptop, FIRST, "101")
    answer(phone, FIRST, "101")
    answer(phone, SECOND, "104")
    assert "No progress has that code" in phone.post("/progress/", {"code": "nope"}).text
    phone.post("/progress/", {"code": laptop.get("/progress/").context["code"].lower()})

    kept = Learner.objects.get().attempts.values_list("task", "first_try_right")
    assert dict(kept) == {"the-book": False, "sweep": True}
    assert laptop.get("/lessons/the-jump/").url == "/lessons/the-jump/cost/"
    phone.post("/progress/", {"forget": ""})
    assert phone.get(SECOND).url == FIRST
    assert laptop.get(SECOND).status_code == 200


@pytest.mark.parametrize("types_the_code", ["laptop", "phone"])
def test_a_right_answer_on_a_second_device_finishes_a_miss_as_a_second_try(types_the_code):
    laptop, phone = Client(), Client()
    answer(laptop, FIRST, "100")
    answer(phone, FIRST, "101")
    typist, other = (laptop, phone) if types_the_code == "laptop" else (phone, laptop)
    typist.post("/progress/", {"code": other.get("/progress/").context["code"]})

    kept = Attempt.objects.get()
    assert (kept.first_try_right, kept.solved, kept.tries) == (False, True, 2)
    assert len(kept.wrong_answers) == 1
    assert laptop.get(SECOND).status_code == 200


def test_a_solution_read_on_a_second_device_counts_as_read():
    laptop, phone = Client(), Client()
    answer(laptop, FIRST, "100")
    answer(phone, FIRST, "100")
    progress.show_solution(Learner.objects.latest("pk"), "the-jump", "the-book")
    answer(laptop, FIRST, "101")
    phone.post("/progress/", {"code": laptop.get("/progress/").context["code"]})

    kept = Attempt.objects.get()
    assert (kept.solved, kept.solution_shown) == (False, True)


def test_when_storage_is_full_the_least_work_goes(monkeypatch):
    monkeypatch.setattr(learners, "MAX_ANONYMOUS_LEARNERS", 2)
    Learner.objects.create(code="ENROLLED", is_kept=True)
    keen = Client()
    answer(keen, FIRST, "101")
    answer(keen, SECOND, "104")
    for _ in range(3):
        answer(Client(), FIRST, "101")
    assert Learner.objects.count() == 3
    assert Learner.objects.filter(code="ENROLLED").exists()
    assert keen.get("/lessons/the-jump/").url == "/lessons/the-jump/cost/"


def test_an_upload_is_checked_replaced_downloaded_and_deleted(instructors, client):
    owner, _colleague = instructors
    upload(owner, varied("Walking the book", "<i>Walking</i>"))
    slug = OwnLesson.objects.get().slug
    step, own = f"/lessons/{slug}/last-share/", f"/teach/lessons/{slug}/"
    page = answer(client, step, "103")
    assert "Right." in page and "<i>" not in page

    assert "the engine gives 103" in upload(owner, varied("stated = 103", "stated = 9"), own).text
    revised = varied("quantity = 4", "quantity = 5")
    upload(owner, revised, own)
    assert owner.get(f"{own}download/").content == revised.data
    assert "511" in client.get(step).text

    owner.post(f"{own}delete/")
    assert client.get(step).status_code == 404
    assert not Attempt.objects.exists()


def test_only_its_owner_manages_an_upload(instructors, client):
    owner, colleague = instructors
    upload(owner, varied())
    own = f"/teach/lessons/{OwnLesson.objects.get().slug}/"
    for stranger, status in ((colleague, 404), (client, 302)):
        assert stranger.post(own).status_code == status
        assert stranger.get(f"{own}download/").status_code == status
        assert stranger.post(f"{own}delete/").status_code == status
    assert OwnLesson.objects.exists()
