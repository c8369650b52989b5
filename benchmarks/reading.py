"""Reading long tables of one and ten million rows, against pandas only parsing them."""

import tempfile
from pathlib import Path

import numpy as np
from timing import in_new_process, yardstick

AREAS = 200


def write_table(path, rows, kind):
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        file.write("case,source,target," + ("supra,infra\n" if kind == "counts" else "layer\n"))
        for case in range(rows // AREAS):
            target = case % AREAS
            if kind == "counts":
                counts = rng.integers(1, 5000, (AREAS, 2)).tolist()
                file.writelines(
                    f"c{case},a{k},a{target},{s},{i}\n" for k, (s, i) in enumerate(counts)
                )
            else:
                neurons = rng.integers((0, 2), (AREAS, 7), (AREAS, 2)).tolist()
                file.writelines(f"c{target},a{k},a{target},{layer}\n" for k, layer in neurons)


if __name__ == "__main__":
    print(yardstick())
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        ours = f"import primateconn as pc; pc.read_connectome({str(path)!r})"
        theirs = f"import pandas; pandas.read_csv({str(path)!r})"
        for kind in ("counts", "neurons"):
            for rows in (10**6, 10**7):
                write_table(path, rows, kind)
                seconds, megabytes = in_new_process("-c", ours, rounds=3)
                parsing, _ = in_new_process("-c", theirs, rounds=3)
                print(
                    f"{rows:>10,} {kind:8}{seconds:6.1f} s {megabytes:6.0f} MB "
                    f"{seconds / parsing:5.1f} × pandas",
                    flush=True,
                )
