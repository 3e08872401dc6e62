from django.apps import AppConfig
from django.db.models.signals import post_save


class CoursesConfig(AppConfig):
    name = "marketlab.courses"

    def ready(self) -> None:
        from marketlab.courses import attendance, membership
        from marketlab.lessons.learners import merging

        merging.connect(membership.follow_merge)
        post_save.connect(attendance.note_seat, sender="rooms.Seat")
