"""Start-up, the first result of a new process, and the whole report."""

import tempfile

from timing import DATA, in_new_process, yardstick

FIRST_RESULT = """
import networkx as nx
from primateconn import dynamics as dyn
graph = nx.DiGraph([("a", "b", {"fln": 1, "sln": 1})])
dyn.sweep(graph, dyn.WorkingMemory(gradient=1), dyn.Protocol(10), seeds=16)
"""

if __name__ == "__main__":
    print(yardstick())
    with tempfile.TemporaryDirectory() as folder:
        report = ("-m", "primateconn", "report", "--out", f"{folder}/report", "--data", DATA)
        # Empty folders make the first runs compile the kernels and list the fonts.
        caches = {"NUMBA_CACHE_DIR": f"{folder}/numba", "MPLCONFIGDIR": f"{folder}/fonts"}
        for name, arguments, rounds in (
            ("import numpy (for scale)", ("-c", "import numpy"), 3),
            ("import primateconn", ("-c", "import primateconn"), 3),
            ("primateconn --help", ("-m", "primateconn", "--help"), 3),
            ("report, first run", report, 1),
            ("report, warm", report, 2),
            ("first result, cached kernel", ("-c", FIRST_RESULT), 3),
        ):
            seconds, megabytes = in_new_process(*arguments, rounds=rounds, **caches)
            print(f"{name:30}{seconds:7.2f} s {megabytes:6.0f} MB")
