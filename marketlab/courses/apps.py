from django.apps import AppConfig
from django.db.models.signals import post_save


class CoursesConfig(AppConfig):
    name = "marketlab.courses"

    def ready(self) -> None:
        from marketlab.courses import attendance, membership, returning, solo_games
        from marketlab.lessons.learners import merging
        from marketlab.rooms.signals import assigned_round_finished, joining

        merging.connect(membership.follow_merge)
        post_save.connect(attendance.note_seat, sender="rooms.Seat")
        joining.connect(returning.recognise)
        assigned_round_finished.connect(solo_games.note_round)
