"""A real OSRM server on loopback, with a tiny map around the shared site."""

import os
import socket
import subprocess
import time
from pathlib import Path

import pytest

OSRM = Path(__file__).parents[3] / ".tools" / "osrm" / "osrm"

NODES = {
    **{number: (10.70, 106.52 + 0.03 * number) for number in range(1, 6)},
    6: (10.71, 106.67),
    7: (10.71, 106.64),
    8: (10.76, 106.61),
    9: (10.76, 106.62),
}
# C4, C3, the dock and C1 share a two-way road. From C1 to C2 is one-way, and the way back loops north.
# The last street joins no other.
WAYS = [((1, 2, 3, 4), "no"), ((4, 5), "yes"), ((5, 6, 7, 4), "yes"), ((8, 9), "no")]


def _map():
    nodes = [f'<node id="{id}" lat="{lat}" lon="{lon:.2f}" version="1"/>' for id, (lat, lon) in NODES.items()]
    ways = [
        f'<way id="{id}" version="1">'
        + "".join(f'<nd ref="{node}"/>' for node in path)
        + f'<tag k="highway" v="residential"/><tag k="oneway" v="{one_way}"/></way>'
        for id, (path, one_way) in enumerate(WAYS, 1)
    ]
    return "\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *nodes, *ways, "</osm>"])


@pytest.fixture(scope="module")
def osrm_url(tmp_path_factory):
    """The server takes tables of at most 3 by 3, so that the five places need several blocks."""
    if not (OSRM / "bin" / "osrm-routed").exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("OSRM is not installed: run `make osrm`")
    folder = tmp_path_factory.mktemp("map")
    (folder / "tiny.osm").write_text(_map())
    profile = OSRM / "share" / "profiles" / "car.lua"
    for program, *arguments in ("osrm-extract", "-p", profile, "tiny.osm"), ("osrm-contract", "tiny.osrm"):
        subprocess.run([OSRM / "bin" / program, *arguments], cwd=folder, check=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = ["-i", "127.0.0.1", "-p", str(port), "-t", "1", "--max-table-size", "3"]
    server = subprocess.Popen([OSRM / "bin" / "osrm-routed", *options, "tiny.osrm"], cwd=folder)
    try:
        _wait_for(port)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()


def _wait_for(port):
    for _ in range(600):
        with socket.socket() as client:
            if client.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    pytest.fail("osrm-routed did not start")
