import json

import pytest

from engines.errors import InputError
from engines.simulation.activity import read_activity, write_activity
from marketlab.rooms.activities import shipped_activities

ROLE = {"name": "crowd", "title": "Crowd", "goal": "Trade.", "robot": "responder"}
ROUND = {"title": "One", "seconds": 60}
SMALLEST = {
    "format": 1,
    "name": "a",
    "market": "primex",
    "title": "A",
    "roles": [ROLE],
    "rounds": [ROUND],
}


@pytest.mark.parametrize("name", shipped_activities())
def test_an_activity_is_read_back_as_it_was_written(name):
    activity = shipped_activities()[name]
    assert read_activity(write_activity(activity)) == activity


@pytest.mark.parametrize(
    "change, place",
    [
        ({"format": 2}, "format"),
        ({"market": "moon"}, "market"),
        ({"rounds": []}, "rounds"),
        ({"rounds": [ROUND | {"seconds": 1}]}, "rounds[0].seconds"),
        ({"rounds": [ROUND | {"settings": {"colour": 1}}]}, "rounds[0].settings"),
        ({"roles": [ROLE | {"share": 0}]}, "roles"),
        ({"roles": [ROLE | {"robot": "psychic"}]}, "roles[0].robot"),
        ({"roles": [ROLE, ROLE]}, "roles[1].name"),
    ],
)
def test_a_fault_is_reported_with_its_place(change, place):
    with pytest.raises(InputError) as raised:
        read_activity(json.dumps(SMALLEST | change))
    assert raised.value.place == place
