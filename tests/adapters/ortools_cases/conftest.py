"""Fixtures that take the machine's speed out of who ends a solve, the search or the solver."""

import pytest

from exactlift._advice import budget


@pytest.fixture
def long_turns(monkeypatch):
    monkeypatch.setattr(budget, "turn_seconds", lambda *_: 30.0)


@pytest.fixture
def short_turns(monkeypatch):
    monkeypatch.setattr(budget, "turn_seconds", lambda *_: 0.002)
