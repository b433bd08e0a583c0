"""Items are made in another thread, and arrive in order."""

import threading

import pytest

from aislewise.intake.ahead import ahead


def test_an_error_arrives_after_the_items_before_it():
    coming = ahead(12 // number for number in (1, 2, 3, 4, 6, 0, 12))
    assert [next(coming) for _ in range(5)] == [12, 6, 4, 3, 2]
    with pytest.raises(ZeroDivisionError):
        next(coming)


def test_dropping_the_items_does_not_wait_for_the_one_being_made():
    """The garbage collector drops those of a refused export. Waiting there for a thread can hang the process."""
    begun, may_end, ended = (threading.Event() for _ in range(3))

    def items():
        yield 1
        begun.set()
        may_end.wait(20)
        ended.set()
        yield 2

    coming = ahead(items())
    assert next(coming) == 1 and begun.wait(20)
    coming.close()
    assert not ended.is_set()
    may_end.set()
