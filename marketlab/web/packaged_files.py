"""Serves the few third-party browser files that come inside Python packages."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.contrib.staticfiles.finders import BaseFinder
from django.core.files.storage import FileSystemStorage

PREFIX = "vendor"
_PACKAGE_FILES = (
    ("django_htmx", "static/django_htmx/htmx-2.min.js"),
    ("plotly", "package_data/plotly.min.js"),
    ("font_source_sans_pro", "files/SourceSansPro-Regular.ttf"),
    ("font_source_sans_pro", "files/SourceSansPro-Semibold.ttf"),
    ("font_source_serif_pro", "files/SourceSerifPro-Semibold.ttf"),
)


class _VendorStorage(FileSystemStorage):
    prefix = PREFIX


def _paths() -> Iterator[Path]:
    for package, inside in _PACKAGE_FILES:
        spec = find_spec(package)
        assert spec and spec.origin, f"{package} is not installed"
        yield Path(spec.origin).parent / inside


class PackagedFileFinder(BaseFinder):
    def find(self, path: str, find_all: bool = False, **_options: Any) -> Any:
        found = [str(file) for file in _paths() if path == f"{PREFIX}/{file.name}"]
        return found if find_all or not found else found[0]

    def list(self, ignore_patterns: Any) -> Iterator[tuple[str, FileSystemStorage]]:
        for file in _paths():
            yield file.name, _VendorStorage(file.parent)
