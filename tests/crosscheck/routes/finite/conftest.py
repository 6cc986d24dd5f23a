import pytest

from crosscheck._routes.finite.ends import OpenChain


@pytest.fixture
def without_ends(monkeypatch):
    """Open chains are estimated from short ones alone, as if their ends had no formula."""
    monkeypatch.setattr(OpenChain, "of", lambda model: None)
