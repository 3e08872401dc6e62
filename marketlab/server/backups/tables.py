"""Copies every row of a site from one database to another, of either kind."""

from itertools import islice
from typing import Final

from django.apps import apps
from django.apps.registry import Apps
from django.contrib.auth.models import Permission
from django.contrib.contenttypes.models import ContentType
from django.core.management.base import CommandError
from django.core.management.color import no_style
from django.db import DataError, connections, transaction
from django.db.models import Model

from marketlab.rooms.models import Room, ServerProcess

BATCH_ROWS: Final = 2_000


def site_models(registry: Apps = apps) -> list[type[Model]]:
    """Rooms come first, because a live room locks its own row before any other."""
    every = registry.get_models(include_auto_created=True)
    models = [each for each in every if each._meta.label != ServerProcess._meta.label]
    return sorted(models, key=lambda model: model._meta.label != Room._meta.label)


def holds_data(alias: str) -> bool:
    made_by_people = (each for each in site_models() if each not in (ContentType, Permission))
    return any(model._base_manager.using(alias).exists() for model in made_by_people)


def copy_site(source: str, target: str, registry: Apps = apps) -> None:
    """Replace the target's rows with the source's as they were at one moment. All or nothing."""
    models, into = site_models(registry), connections[target]
    with transaction.atomic(source), transaction.atomic(target):
        _run_on_postgres(source, "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        for alias in (source, target):  # each waits while the other works
            _run_on_postgres(alias, "SET LOCAL idle_in_transaction_session_timeout = 0")
        tables = [model._meta.db_table for model in models]
        with into.cursor() as cursor:
            for statement in into.ops.sql_flush(no_style(), tables):
                cursor.execute(statement)
            for model in models:
                _copy_rows(model, source, target)
            for statement in into.ops.sequence_reset_sql(no_style(), models):
                cursor.execute(statement)


def _copy_rows(model: type[Model], source: str, target: str) -> None:
    # Not `bulk_create`, which would stamp each `auto_now` field afresh.
    into, fields = connections[target], model._meta.concrete_fields
    table = into.ops.quote_name(model._meta.db_table)
    columns = ", ".join(into.ops.quote_name(str(field.column)) for field in fields)
    insert = f"INSERT INTO {table} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    stored = model._base_manager.using(source).order_by("pk")
    rows = stored.values_list(*(field.attname for field in fields)).iterator(BATCH_ROWS)
    with into.cursor() as cursor:
        while batch := list(islice(rows, BATCH_ROWS)):
            prepared = [
                [
                    field.get_db_prep_save(value, into)
                    for field, value in zip(fields, row, strict=True)
                ]
                for row in batch
            ]
            try:
                cursor.executemany(insert, prepared)
            except DataError as error:
                raise CommandError(
                    f"A row of {table} does not fit this database: {error}"
                ) from None


def _run_on_postgres(alias: str, statement: str) -> None:
    if connections[alias].vendor == "postgresql":
        with connections[alias].cursor() as cursor:
            cursor.execute(statement)
