"""CPU time and memory from a floor's description to its exposure matrix: ``python -m benchmarks.floor``.

The peer follows SciPy's one shortest path for each pair over the same walkways. It is given those for free, and does
not average over equally short walks; its error is the mean gap to the exact matrix.
"""

import resource
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from aislewise.demo.products import MAPPING
from aislewise.documents import read_toml
from aislewise.drawing.dxf import write_dxf
from aislewise.pictures.floor import draw_floor
from aislewise.shoppers.walks import walks_of
from aislewise.store.floor import Floor

FLOORS = {
    "Demo supermarket": read_toml(MAPPING.parent / "plans" / "supermarket.toml")["floor"],
    "Hypermarket": {"aisles": 14, "aisle_length": 11.25, "cross_aisles": 1, "entrance": "both", "tills": 12},
}


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def exposure_of(table):
    floor = Floor.model_validate(table)
    return floor, walks_of(floor).exposure.values


def one_path_exposure(walks):
    points, edges, stops, *_ = walks.network
    nodes = stops[: len(walks.slots)]
    graph = coo_array((np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1), edges.T), (len(points),) * 2)
    previous = dijkstra(graph.tocsr(), directed=False, indices=nodes, return_predecessors=True)[1]
    slots_at, at = np.bincount(nodes, minlength=len(points)), np.tile(nodes, (len(nodes), 1))
    exposure = np.zeros(at.shape)
    while (walking := at != nodes[:, None]).any():
        exposure += slots_at[at] * walking
        at = np.where(walking, np.take_along_axis(previous, at, axis=1), at)
    return exposure


def main():
    import ezdxf  # noqa: F401  (loaded now, so that the first DXF is timed like the second)

    print(f"Loading SciPy and the kernel: {timed(exposure_of, {'aisles': 2, 'aisle_length': 4})[1]:.2f} s\n")
    print(
        "| Floor | Slots | Description to exposure | Slot traffic | One path each | Its error | Write DXF | Read DXF |"
    )
    print("|---" * 8 + "|")
    for name, table in FLOORS.items():
        (floor, exposure), seconds = timed(exposure_of, table)
        walks, exact = walks_of(floor), exposure[:-2, :-2]
        traffic_seconds = timed(walks.slot_traffic, np.ones(exposure.shape))[1]
        rough, peer_seconds = timed(one_path_exposure, walks)
        drawing = draw_floor(floor, goods={slot.name: (slot.holds or slot.name, "") for slot in floor.slots})
        with TemporaryDirectory() as folder:
            write_seconds = timed(write_dxf, drawing, Path(folder, "plan.dxf"))[1]
            read_seconds = timed(Floor.model_validate, {"drawing": Path(folder, "plan.dxf")})[1]
        print(
            f"| {name} | {len(floor.slots)} | {seconds:.2f} s | {1000 * traffic_seconds:.1f} ms | {peer_seconds:.3f} s "
            f"| {np.abs(rough - exact).sum() / exact.sum():.1%} | {write_seconds:.2f} s | {read_seconds:.2f} s |"
        )
    print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
