import json

import pytest

from te_desktop.model.errors import TEDesktopError
from te_desktop.model.geometry import Box
from te_desktop.model.settings import Settings


def test_settings_survive_json():
    settings = Settings(
        known=(11, 2), weights=((2, 3.5),), excluded_bands=(0, 9), region=Box(1, 2, 3, 4), scale=0
    )
    assert Settings.from_json(json.loads(json.dumps(settings.to_json()))) == settings


def test_the_papers_two_known_classes_get_10_and_20_in_their_order():
    assert Settings(preset="paper", known=(11, 2)).known_weights([2, 5, 11]) == {11: 10, 2: 20}


@pytest.mark.parametrize(
    "values",
    [
        {"sigma": float("nan")},
        {"neighbours": 2.5},
        {"method": "x"},
        {"region": [1, 2]},
        {"weights": {"2": 0}},
    ],
)
def test_bad_values_are_named(values):
    with pytest.raises(TEDesktopError, match=next(iter(values))[:6]):
        Settings.from_json(values)
