from django.urls import include, path

from marketlab.debrief.views import records, report, slides

_ROUND = "rounds/<int:number>/"
_GROUP = _ROUND + "groups/<int:group>/"

_in_a_room = [
    path("debrief/", slides.whole_debrief, name="debrief"),
    path("debrief/slide/<int:step>/", slides.slide, {"template": "debrief/slide.html"}),
    path("debrief/remote/<int:step>/", slides.slide, {"template": "debrief/remote.html"}),
    path("debrief/notes/", slides.notes, name="debrief-notes"),
    path("report/<int:number>/", report.report, name="report"),
    path("results.xlsx", records.tables, name="room-workbook"),
    path("<slug:table>.csv", records.tables, name="room-table"),
    path(_ROUND + "results.xlsx", records.tables, name="room-workbook"),
    path(_GROUP, records.replay, name="replay"),
    path(_GROUP + "scenario.json", records.scenario, name="round-scenario"),
]

urlpatterns = [path("room/<slug:code>/", include(_in_a_room))]
