import numpy as np
import pytest

from te_desktop.model.classes import complete_classes
from te_desktop.model.geometry import Box
from te_desktop.model.labelling import LAYERS, Labelling


def state(labelling):
    return labelling.classes, [labelling.layers[layer].tolist() for layer in LAYERS]


def random_edit(labelling, rng):
    numbers = [label.number for label in labelling.classes]
    choice = rng.integers(8) if len(numbers) > 1 else 0
    if choice == 0:
        labelling.add_class()
    elif choice == 1:
        labelling.delete_class(rng.choice(numbers))
    elif choice == 2:
        labelling.merge_classes(numbers[:2], numbers[-1])
    elif choice == 3:
        labelling.edit_class(numbers[0], name=f"name {rng.integers(99)}")
    else:
        top, left = rng.integers(-4, 12, 2)
        box, layer = Box(top, left, top + 5, left + 6), LAYERS[rng.integers(3)]
        labelling.paint(layer, box, rng.random((5, 6)) < 0.7, rng.choice([0, *numbers]), rng.random() < 0.3)


@pytest.mark.parametrize("seed", range(5))
def test_undo_and_redo_retrace_any_edits(seed):
    labelling, rng = Labelling((9, 13)), np.random.default_rng(seed)
    states = [state(labelling)]
    for _ in range(60):
        random_edit(labelling, rng)
        if state(labelling) != states[-1]:
            states.append(state(labelling))
    for expected in states[-2::-1]:
        labelling.undo()
        assert state(labelling) == expected
    for expected in states[1:]:
        labelling.redo()
        assert state(labelling) == expected


def test_painting_past_the_edge_keeps_the_mask_in_place():
    labelling = Labelling((3, 4), complete_classes([7]))
    labelling.paint("strokes", Box(-1, 2, 2, 5), np.eye(3, dtype=bool), 7)
    assert np.argwhere(labelling.layers["strokes"]).tolist() == [[0, 3]]
