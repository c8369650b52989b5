import threading
import time
from functools import partial

import pytest

from primateconn.report.processes import elsewhere


def test_results_come_in_the_order_of_the_tasks():
    with elsewhere([partial(pow, 2, k) for k in range(5)]) as results:
        assert list(results) == [1, 2, 4, 8, 16]


def test_an_error_just_after_the_start_is_the_only_one(monkeypatch):
    in_threads = []
    monkeypatch.setattr(threading, "excepthook", in_threads.append)
    for _ in range(5):
        with elsewhere([int]) as results:
            assert list(results) == [0]
        with pytest.raises(ZeroDivisionError), elsewhere([partial(time.sleep, 600)] * 4):
            raise ZeroDivisionError
    assert in_threads == []
