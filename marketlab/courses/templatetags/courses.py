"""What a course adds to pages that know nothing of courses."""

from typing import Any

from django import template
from django.http import HttpRequest

from marketlab.courses.membership import member_of
from marketlab.courses.models import Assignment, Course
from marketlab.lessons.learners import known_learner
from marketlab.rooms.models import Room

register = template.Library()


@register.inclusion_tag("courses/way_back.html")
def way_back(request: HttpRequest, *, is_primary: bool = False) -> dict[str, Any]:
    """A link to this browser's courses, if it is in any."""
    learner = known_learner(request)
    return {"is_member": learner and learner.memberships.exists(), "is_primary": is_primary}


@register.inclusion_tag("courses/ungraded.html")
def ungraded_warning(request: HttpRequest, series: str) -> dict[str, bool]:
    """Shown if a course assigned this, and would not know whose work this browser's is."""
    course = Course.objects.filter(assignments__series=series).first()
    if course is None or course.owner_id == request.user.pk:
        return {"is_ungraded": False}
    return {"is_ungraded": member_of(request, course) is None}


@register.inclusion_tag("courses/graded_room.html")
def graded_room_warning(room: Room) -> dict[str, Assignment | None]:
    """Shown if a course takes grades from this room, which would go with it."""
    return {"assignment": Assignment.objects.filter(meetings__room=room).first()}
