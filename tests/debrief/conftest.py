import pytest
from asgiref.sync import sync_to_async

from marketlab import workers


@pytest.fixture(autouse=True)
def worker_tasks(monkeypatch, db):
    """Runs workers' tasks here, where the test's database is, and lists them."""
    tasks = []

    async def here(task, *args):
        tasks.append(args)
        return await sync_to_async(task)(*args)

    monkeypatch.setattr(workers, "in_patient_worker", here)
    return tasks
