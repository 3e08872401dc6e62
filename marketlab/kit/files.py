"""Lets Django find the templates and static files in plug-ins' folders."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.contrib.staticfiles.finders import BaseFinder
from django.contrib.staticfiles.utils import get_files
from django.core.files.storage import FileSystemStorage
from django.template.loaders import filesystem

from marketlab.kit.registry import market_folders
from marketlab.paths import ASSETS


def _plugin_folders(inside: str) -> list[Path]:
    return [folder for folder in market_folders(inside) if folder.parent != ASSETS]


class TemplateLoader(filesystem.Loader):
    def get_dirs(self) -> list[str | Path]:
        return [*_plugin_folders("templates")]


class StaticFinder(BaseFinder):
    def find(self, path: str, find_all: bool = False, **_options: Any) -> Any:
        found = [storage.path(path) for storage in self._storages() if storage.exists(path)]
        return found if find_all or not found else found[0]

    def list(self, ignore_patterns: Any) -> Iterator[tuple[str, FileSystemStorage]]:
        for storage in self._storages():
            for path in get_files(storage, ignore_patterns):
                yield path, storage

    def _storages(self) -> Iterator[FileSystemStorage]:
        return map(FileSystemStorage, _plugin_folders("static"))
