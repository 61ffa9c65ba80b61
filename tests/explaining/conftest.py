import pytest

from tests.explaining.counter import Counter


@pytest.fixture
def bank():
    """The bank with two accounts, "a" and "b", each with an overdraft limit of 50."""
    counter = Counter.of_file("bank.zed")
    counter.do("Init")
    counter.then('Open[id? := "a", n? := "ann", limit? := 50]')
    counter.then('Open[id? := "b", n? := "bob", limit? := 50]')
    return counter
