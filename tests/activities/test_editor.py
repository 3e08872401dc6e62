import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from msgspec.structs import replace

from engines.simulation.activity import read_activity, write_activity
from marketlab.activities import library
from marketlab.activities.forms import ActivityForm
from marketlab.activities.models import SavedActivity
from marketlab.kit.registry import live_market
from marketlab.rooms.activities import shipped_activities
from marketlab.rooms.models import Room
from tests.debrief.playing import instructor_client, student_client
from tests.server import ROOT

pytestmark = pytest.mark.django_db

CROWD = "/teach/activities/the-crowd/"


def crowd():
    return shipped_activities()["the-crowd"]


def as_shown(activity):
    """What a browser sends from a form that nobody has touched."""
    values = {field.name: field.value() for field in ActivityForm(activity)}
    return {name: str(v) for name, v in values.items() if v is not None and v is not False}


def submit(then, changes=(), path=CROWD):
    return instructor_client().post(path, as_shown(crowd()) | dict(changes) | {"then": then})


def upload(content):
    fields = {"import": "", "file": SimpleUploadedFile("mine.json", content)}
    return instructor_client().post("/teach/", fields)


@pytest.mark.parametrize("name", shipped_activities())
def test_the_form_has_every_main_setting_and_untouched_changes_nothing(name):
    activity, path = shipped_activities()[name], f"/teach/activities/{name}/"
    shown = instructor_client().get(path)
    settings = {name.rpartition("settings-")[2] for name in shown.context["form"].fields}
    assert settings >= live_market(activity.market).setting_labels.keys()
    exported = instructor_client().post(path, as_shown(activity) | {"then": "export"})
    assert read_activity(exported.content) == activity


@pytest.mark.parametrize("name", shipped_activities())
@pytest.mark.parametrize("typed", ["0", "-1", "0.001", "999999999999", "", "x\x07"])
def test_no_value_in_any_field_breaks_the_form(name, typed):
    activity = shipped_activities()[name]
    shown = as_shown(activity)
    for field in (each for each in shown if not each.startswith(("rounds-0", "rounds-2"))):
        form = ActivityForm(activity, shown | {field: typed})
        assert form.errors or read_activity(write_activity(form.changed_activity))


def test_a_changed_activity_is_saved_changed_again_and_opened():
    changes = {"title": "金曜 <b>", "group_size": "１２", "rounds-1-seconds": "45"}
    path = submit("save", changes | {"rounds-0-left_out": "on"}).url
    saved = SavedActivity.objects.get()
    assert "金曜 &lt;b&gt;" in instructor_client().get("/teach/").text
    again = as_shown(saved.activity) | {"briefing_seconds": "5", "then": "save"}
    instructor_client().post(path, again)
    instructor_client().post("/teach/", {"saved": SavedActivity.objects.get().pk})
    opened = Room.objects.get().activity
    assert (opened.title, opened.group_size, opened.briefing_seconds) == ("金曜 <b>", 12, 5)
    assert [plan.title for plan in opened.rounds] == [plan.title for plan in crowd().rounds[1:]]
    assert opened.rounds[0].seconds == 45


@pytest.mark.parametrize("ranking, shows_place", [("places", True), ("total", False)])
def test_the_ranking_places_and_stand_ins_can_be_changed(ranking, shows_place):
    changes = {"ranking": ranking, "shows_place": shows_place, "stand_in_seconds": 45}
    changed = read_activity(submit("export", changes).content)
    assert {key: getattr(changed, key) for key in changes} == changes


def test_a_room_opens_with_changes_that_were_not_saved():
    assert submit("open", {"group_size": "7"}).url.endswith("/console/")
    assert (Room.objects.get().activity.group_size, SavedActivity.objects.count()) == (7, 0)


def test_an_error_lands_on_its_field_and_keeps_what_was_typed():
    changes = {"title": "Kept", "rounds-0-left_out": "on", "rounds-1-seconds": "5"}
    response = submit("save", changes)
    assert response.context["form"].errors == {"rounds-1-seconds": ["5 is not from 10 to 3,600"]}
    assert 'value="Kept"' in response.text


def test_an_activity_needs_a_round():
    changes = {f"rounds-{index}-left_out": "on" for index in range(len(crowd().rounds))}
    assert submit("open", changes).context["problems"] == ["An activity needs at least one round"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_exported_file_imports_however_an_editor_saved_it(encoding):
    text = submit("export", {"title": "金曜"}).content.decode()
    upload(text.replace("\n", "\r\n").encode(encoding))
    assert SavedActivity.objects.get().activity == read_activity(text)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b'{"format": 1,\n"market": }', "line 2"),
        (b'{"format": 1, "market": "primex", "steps": []}', '"rounds" is missing'),
        (b'{"format": 2}', "reads format 1, not 2"),
        (b" " * 300_001, "limit of 300 kB"),
    ],
    ids=range(5),
)
def test_a_bad_file_is_refused_with_its_cause(content, cause):
    (problem,) = upload(content).context["problems"]
    assert problem.startswith("mine.json") and cause in problem
    assert not SavedActivity.objects.exists()


def test_a_file_needs_a_title_to_be_found_by():
    (problem,) = upload(write_activity(replace(crowd(), title=" "))).context["problems"]
    assert problem.endswith("title: this may not be empty")


def test_the_number_of_saved_activities_is_limited(monkeypatch):
    monkeypatch.setattr(library, "MAX_SAVED", 1)
    path = submit("save").url
    assert "which is the limit" in submit("copy", path=path).text
    assert submit("save", path=path).status_code == 302


def test_a_file_that_this_version_cannot_read_can_still_be_exported():
    submit("save")
    SavedActivity.objects.update(file='{"format": 2}')
    path = SavedActivity.objects.get().get_absolute_url() + "activity.json"
    assert path in instructor_client().get("/teach/").text
    assert instructor_client().get(path).content == b'{"format": 2}'


def test_a_saved_activity_is_its_instructors_alone():
    submit("save")
    saved = SavedActivity.objects.get()
    path = saved.get_absolute_url()

    def outcomes(client):
        responses = (
            client.get(CROWD),
            client.get(path),
            client.post(path, as_shown(crowd()) | {"then": "export"}),
            client.get(path + "activity.json"),
            client.post("/teach/", {"saved": saved.pk}),
            client.post(path + "delete/"),
        )
        return [
            "sign in" if "?next=" in r.get("Location", "") else r.status_code for r in responses
        ]

    assert outcomes(Client()) == outcomes(student_client(1)) == ["sign in"] * 6
    assert outcomes(instructor_client("other")) == [200, 404, 404, 404, 404, 404]
    assert outcomes(instructor_client()) == [200, 200, 200, 200, 302, 302]
    assert not SavedActivity.objects.exists()


def test_the_manuals_example_imports():
    example = (ROOT / "docs/teaching/activities.md").read_text().split("```json")[1].split("```")[0]
    upload(example.encode())
    assert SavedActivity.objects.get().activity.name == "short-crowd"
