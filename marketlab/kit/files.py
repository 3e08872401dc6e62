"""Lets Django find plug-ins' templates and static files, and the defaults for a market's."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.contrib.staticfiles.finders import BaseFinder
from django.contrib.staticfiles.utils import get_files
from django.core.files.storage import FileSystemStorage
from django.template import Origin
from django.template.loaders import filesystem

from marketlab.kit.registry import market_folders
from marketlab.paths import ASSETS


def _plugin_folders(inside: str) -> list[Path]:
    return [folder for folder in market_folders(inside) if folder.parent != ASSETS]


class TemplateLoader(filesystem.Loader):
    """Finds the templates in plug-ins' folders."""

    def get_dirs(self) -> list[str | Path]:
        return [*_plugin_folders("templates")]


class DefaultTemplateLoader(filesystem.Loader):
    """Gives markets/_default/<file> to a market that has no markets/<name>/<file> of its own."""

    def get_template_sources(self, template_name: str) -> Iterator[Origin]:
        if found := re.fullmatch(r"markets/\w+/(.+)", template_name):
            yield from super().get_template_sources(f"markets/_default/{found[1]}")


class StaticFinder(BaseFinder):
    """Finds the static files in plug-ins' folders."""

    def find(self, path: str, find_all: bool = False, **_options: Any) -> Any:
        found = [storage.path(path) for storage in self._storages() if storage.exists(path)]
        return found if find_all or not found else found[0]

    def list(self, ignore_patterns: Any) -> Iterator[tuple[str, FileSystemStorage]]:
        for storage in self._storages():
            for path in get_files(storage, ignore_patterns):
                yield path, storage

    def _storages(self) -> Iterator[FileSystemStorage]:
        return map(FileSystemStorage, _plugin_folders("static"))
