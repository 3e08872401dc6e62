import pytest
from babel.messages import Catalog
from django.core.management import call_command
from django.utils import translation

from engines.registry import engines_by_name
from marketlab.lessons.catalog import shipped
from marketlab.lessons.check import faults
from marketlab.translations import catalogs
from tests.engines.test_shipped_scenarios import FILES


@pytest.fixture(scope="module")
def japanese():
    return catalogs.current("ja")


def test_every_text_is_translated_with_its_placeholders(japanese):
    assert list(catalogs.faults(japanese)) == [], "run `manage.py translations`"


def test_the_compiled_catalog_is_up_to_date(japanese):
    is_current = catalogs.compiled_path("ja").read_bytes() == catalogs.compile_catalogs(
        "ja", japanese
    )
    assert is_current, "run `manage.py translations`"


@pytest.mark.parametrize(
    ("original", "translated"),
    [
        ("Buy", ""),
        ("%(count)s shares", "株"),
        ("At {result.price}", "{価格}で"),
        ("Buy $quantity", "買う"),
    ],
)
def test_a_missing_or_damaged_translation_is_noticed(original, translated):
    catalog = Catalog("ja")
    catalog.add(original, translated)
    assert len(list(catalogs.faults({"site": catalog}))) == 1


@pytest.mark.django_db
def test_the_browsers_language_is_used_until_the_switch_overrides_it(client):
    page = client.get("/", headers={"Accept-Language": "ja"}).text
    assert '<html lang="ja">' in page
    assert "See how markets match orders" not in page
    client.cookies["django_language"] = "en"
    assert '<html lang="en">' in client.get("/", headers={"Accept-Language": "ja"}).text


@pytest.mark.django_db
def test_every_page_that_needs_no_account_is_drawn_in_japanese(client):
    client.cookies["django_language"] = "ja"
    sandboxes = [f"/sandbox/{name}/" for name in engines_by_name()]
    for path in ("/lessons/", "/glossary/", "/timeline/", "/play/", "/compare/", *sandboxes):
        assert "モデル翻訳" in client.get(path).text


@pytest.mark.django_db
def test_an_examples_title_ends_in_the_readers_own_full_stop(client):
    client.cookies["django_language"] = "ja"
    page = client.get("/sandbox/optimark/").text
    assert "。</strong>" in page.partition('id="example-prompt"')[2].partition("</p>")[0]


def test_every_lesson_still_checks_in_japanese():
    with translation.override("ja"):
        assert [fault for file in shipped().values() for fault in faults(file)] == []


def test_every_shipped_scenario_is_told_in_japanese(capsys):
    with translation.override("ja"):
        call_command("scenario", *FILES)
    assert capsys.readouterr().out.count("期待値と一致します") == len(FILES)
