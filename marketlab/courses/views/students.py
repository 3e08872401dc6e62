"""A course's students, as its instructor manages them."""

from typing import Any

import segno
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from engines.errors import InputError
from marketlab.courses import erasure, exports, grades, membership
from marketlab.courses.member_forms import AllowanceForm, MemberForm
from marketlab.courses.models import Course, Member, new_claim_code
from marketlab.courses.roster import enrolling
from marketlab.courses.roster.forms import ReadingForm
from marketlab.courses.roster.layout import find_layout
from marketlab.courses.roster.reading import read_roster
from marketlab.courses.views.access import for_its_owner, join_link, page_with_forms, posted
from marketlab.rooms.seating import Declined
from marketlab.spreadsheets.sheets import MAX_BYTES
from marketlab.spreadsheets.writing import download, write_csv
from marketlab.web.errors import explain

_REMEDIES = {"new-code": membership.issue_code, "release": membership.release}


@for_its_owner
@page_with_forms
def students(request: HttpRequest, course: Course) -> HttpResponse:
    newcomer = Member(course=course, is_on_roster=True, claim_code=new_claim_code())
    form = MemberForm(posted(request, "add"), instance=newcomer)
    if form.is_bound:
        try:
            with transaction.atomic():
                course.lock()  # before the form looks for another student with that ID
                if form.is_valid():
                    membership.check_room_for(course, 1)
                    return redirect(form.save())
        except Declined as declined:
            form.add_error(None, str(declined))
    members = course.members_by_name()
    context = {
        "course": course,
        "members": members,
        "has_codes": any(member.claim_code for member in members),
        "has_roster": any(member.is_on_roster for member in members),
        "form": form,
    }
    return render(request, "courses/students.html", context)


@for_its_owner
@page_with_forms
def student(request: HttpRequest, course: Course, pk: int) -> HttpResponse:
    member = get_object_or_404(course.members, pk=pk)
    if "erase" in request.POST:
        erasure.erase_member(member)
        return redirect("course-students", course.code)
    if remedy := _REMEDIES.get(request.POST.get("remedy", "")):
        remedy(member)
        return redirect(member)
    with transaction.atomic():
        membership.lock_places(course)  # or saving a name could undo a claim made meanwhile
        details = MemberForm(
            posted(request, "save"), instance=get_object_or_404(course.members, pk=pk)
        )
        allowance = AllowanceForm(member, posted(request, "allow"))
        for form in (details, allowance):
            if form.is_valid():
                form.save()
                return redirect(member)
    context = {
        "course": course,
        "member": member,
        "line": grades.line_of(member),
        "link": member.personal_link(join_link(request, course)),
        "details": details,
        "allowance": allowance,
    }
    return render(request, "courses/student.html", context)


@for_its_owner
@require_POST
def import_roster(request: HttpRequest, course: Course) -> HttpResponse:
    upload = request.FILES.get("file")
    form = ReadingForm.of_file(upload.read(MAX_BYTES + 1)) if upload else ReadingForm(request.POST)
    context: dict[str, Any] = {"course": course, "form": form}
    layout = None
    if form.is_valid():
        try:
            layout = find_layout(form.cleaned_data["content"], form.choices)
            context["unused_columns"] = layout.unused_columns
            context["roster"] = roster = read_roster(layout)
            context["plan"] = enrolling.plan_for(course, roster.students)
            if "import" in request.POST:
                enrolling.enrol(course, roster.students)
                return redirect("course-students", course.code)
        except InputError as error:
            context["problems"] = [explain(error)]
        except Declined as declined:
            context["problems"] = [str(declined)]
    elif "content" in form.errors:
        context = {"course": course, "problems": [_("That file is empty, or none was chosen.")]}
    form.offer_columns(layout)
    return render(request, "courses/roster.html", context)


@for_its_owner
@require_safe
def claim_slips(request: HttpRequest, course: Course) -> HttpResponse:
    link, slips = join_link(request, course), []
    for member in (each for each in course.members_by_name() if each.claim_code):
        # The QR mask is fixed, because trying all eight would take most of the time.
        square = segno.make_qr(member.personal_link(link), mask=2)
        slips.append((member, square.svg_data_uri(light="#fff", omitsize=True)))
    return render(request, "courses/slips.html", {"course": course, "slips": slips, "link": link})


@for_its_owner
@require_safe
def claim_codes(request: HttpRequest, course: Course) -> HttpResponse:
    sheet = exports.claim_codes(course, join_link(request, course))
    return download(write_csv(sheet), "claim-codes.csv")
