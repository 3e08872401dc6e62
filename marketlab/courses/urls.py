from django.urls import include, path

from marketlab.courses.views import assignments, courses, gradebook, learning, students

OF_A_COURSE = [
    path("", courses.front_page, name="course"),
    path("qr.svg", courses.qr_code, name="course-qr"),
    path("settings/", courses.settings, name="course-settings"),
    path("assign/<slug:kind>/", assignments.assign, name="assign"),
    path("assignments/<int:pk>/", assignments.assignment, name="assignment"),
    path("assignments/<int:pk>/room/", assignments.open_room, name="assignment-room"),
    path("grades/", gradebook.gradebook, name="gradebook"),
    path("grades.csv", gradebook.export, {"ending": "csv"}, name="gradebook-csv"),
    path("grades.xlsx", gradebook.export, {"ending": "xlsx"}, name="gradebook-xlsx"),
    path("questions/", gradebook.hardest_questions, name="course-questions"),
    path("students/", students.students, name="course-students"),
    path("students/<int:pk>/", students.student, name="course-student"),
    path("students/import/", students.import_roster, name="import-roster"),
    path("students/codes/", students.claim_slips, name="claim-slips"),
    path("students/codes.csv", students.claim_codes, name="claim-codes"),
]

urlpatterns = [
    path("course/", learning.own_courses, name="own-courses"),
    path("course/<slug:code>/", learning.home, name="course-home"),
    path("course/<slug:code>/play/<int:pk>/", learning.play_solo_game, name="play-solo-game"),
    path("teach/courses/", courses.course_list, name="courses"),
    path("teach/courses/<slug:code>/", include(OF_A_COURSE)),
]
