from tests.kit.plugins import Plugin, server_with

SITE_FAULTS = """
from marketlab.translations import catalogs
areas = catalogs.current("ja")
print(list(catalogs.faults(areas)), [area for area in areas if "mine" in area])
"""


def locale_files(plugin):
    return {path: path.read_bytes() for path in plugin.folder.glob("locale/**/*.*")}


def test_a_plugins_texts_go_to_its_own_catalogs_and_not_to_the_sites(tmp_path):
    plugin, server = Plugin(tmp_path, "mine"), server_with(tmp_path)
    shipped = locale_files(plugin)
    done = server.manage("translations", "--market", "mine")
    assert done.returncode == 0, done.stdout
    assert locale_files(plugin) == shipped, "run `translations --market posted_price`"

    plugin.replace("forms.py", "As a seller", "A new heading")
    done = server.manage("translations", "--market", "mine")
    assert (done.returncode, done.stdout) == (1, "site.po: missing: 'A new heading'\n")
    assert server.shell(SITE_FAULTS) == "[] []\n"


def test_a_market_that_is_no_plugin_is_refused(tmp_path):
    server = server_with(tmp_path)
    assert 'No market "x" is installed' in server.manage("translations", "--market", "x").stderr
    assert "comes with MarketLab" in server.manage("translations", "--market", "primex").stderr
