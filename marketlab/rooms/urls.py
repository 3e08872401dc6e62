from channels.generic.websocket import AsyncWebsocketConsumer
from channels.sessions import CookieMiddleware
from django.urls import path, re_path

from marketlab.rooms.live.transport import polling
from marketlab.rooms.live.transport.sockets import ProgramSocket, RoomSocket
from marketlab.rooms.views import joining, screens, teaching

urlpatterns = [
    path("join/", joining.join, name="join"),
    path("join/recover/", joining.recover, name="recover-seat"),
    path("join/<slug:code>/", joining.join, name="join-room"),
    path("play/", joining.play_alone, name="play-alone"),
    path("room/<slug:code>/", screens.seat, name="room"),
    path("room/<slug:code>/console/", screens.console, name="console"),
    path("room/<slug:code>/projector/", screens.projector, name="projector"),
    path("room/<slug:code>/qr.svg", screens.qr_code, name="room-qr"),
    path("room/<slug:code>/test-student/", teaching.test_student, name="test-student"),
    path("room/<slug:code>/delete/", teaching.delete_room, name="delete-room"),
]


class NoSuchSocket(AsyncWebsocketConsumer):  # type: ignore[misc]
    """Refuses a socket to an unknown path, for which Channels' router would raise an error."""

    async def connect(self) -> None:
        await self.close()


_SCREEN = r"room/(?P<code>\w+)/(?P<kind>seat|console|projector)/$"


poll_urlpatterns = [
    re_path(f"^poll/{_SCREEN}", CookieMiddleware(polling.open_session)),
    path("poll/next/", polling.next_frame),
    path("poll/send/", polling.send_message),
]

# The join page and a student's screen, which marketlab/rooms/fast_path.py serves.
FAST_PATH_PAGES = r"^(?:join/(?:\w+/)?|room/\w+/)$"

socket_urlpatterns = [
    re_path(f"^ws/{_SCREEN}", CookieMiddleware(RoomSocket.as_asgi())),
    path("ws/api/v1/", ProgramSocket.as_asgi()),
    re_path("", NoSuchSocket.as_asgi()),
]
