import pytest

from nlie._thermal.neighbours import Neighbours


@pytest.fixture
def solved_points(monkeypatch):
    """The T and h of the points that are solved, alone or in a batch."""
    places, add = set(), Neighbours.add
    monkeypatch.setattr(Neighbours, "add", lambda *given: places.add(given[1:3]) or add(*given))
    return places
