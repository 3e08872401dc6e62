"""What a running server does by itself, between and beside classes."""

import asyncio
import logging
from typing import Final

from django.conf import settings
from django.db import Error

from marketlab.courses import remnants
from marketlab.server.backups.schedule import BackupSchedule

PAUSE_SECONDS: Final = 5

log = logging.getLogger(__name__)


async def keep_house() -> None:
    backups = BackupSchedule()
    while True:
        await asyncio.sleep(PAUSE_SECONDS)
        try:
            await asyncio.to_thread(remnants.clear)
            if settings.MAKES_BACKUPS:
                await backups.back_up_if_due()
        except Error as error:
            log.warning("Housekeeping waits for the database: %s", error)
        except Exception:
            log.exception("Housekeeping failed, and will be tried again")
