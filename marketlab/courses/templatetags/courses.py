"""What a course adds to pages that know nothing of courses."""

from typing import Any

from django import template
from django.http import HttpRequest
from django.urls import reverse

from marketlab.courses.membership import member_of
from marketlab.courses.models import Assignment, Course
from marketlab.lessons.learners import known_learner
from marketlab.rooms.models import Room
from marketlab.web.addresses import address_may_change, named_address
from marketlab.web.codes import tidy_code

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


@register.inclusion_tag("courses/address_warning.html")
def address_warning(request: HttpRequest, course: Course) -> dict[str, Any]:
    """Shown beside a course's link, if that holds an address which may not last."""
    named = named_address(request)
    return {
        "address_may_change": address_may_change(request),
        "named_link": named and named + reverse("course-home", args=[course.code]),
    }


@register.inclusion_tag("courses/forgotten.html")
def place_back(request: HttpRequest, room_code: str | None) -> dict[str, Any]:
    """Offered to a browser in no course, where a change of address may be the reason."""
    learner = known_learner(request)
    is_member = learner and learner.memberships.exists()
    return {
        "is_forgotten": not is_member and address_may_change(request) and Course.objects.exists(),
        "code": tidy_code(room_code or "")[:20],
    }
