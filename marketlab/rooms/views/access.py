from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from marketlab.rooms.models import Room


def owned_room_or_404(request: HttpRequest, code: str) -> Room:
    return get_object_or_404(Room, code=code, instructor__isnull=False, instructor=request.user.pk)
