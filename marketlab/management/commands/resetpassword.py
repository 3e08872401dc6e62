from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError

from marketlab.accounts.models import Instructor
from marketlab.web.codes import new_code


class Command(BaseCommand):
    help = "Give a locked-out instructor a new password, and print it."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", nargs="?", help="leave it out to see the usernames")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            instructors = {each.username: each for each in Instructor.objects.order_by("username")}
        except OperationalError:  # the site has never been started on this data folder
            instructors = {}
        if not instructors:
            raise CommandError("This data folder has no instructor. `serve` prints a set-up link.")
        if (instructor := instructors.get(options["username"])) is None:
            raise CommandError(f"Name one of these instructors: {', '.join(instructors)}")
        password = "-".join(new_code(4) for _group in range(4)).lower()
        instructor.set_password(password)
        instructor.is_active = True
        instructor.save()
        self.stdout.write(f"The password of {instructor.username} is now {password}")
        self.stdout.write("Sign in with it, and choose your own under Teach > Account.")
