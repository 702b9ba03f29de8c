import pytest
from distributed import Client, LocalCluster

from flows.batch import cluster
from schemas.errors import CrossdockError


def test_a_cluster_without_workers_fails_the_day_instead_of_waiting(monkeypatch):
    monkeypatch.setattr(cluster, "WAIT_SECONDS", 0.2)
    with (
        LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as empty,
        Client(empty) as client,
        pytest.raises(CrossdockError, match="lost all its workers"),
    ):
        cluster.Cluster(client).remote(abs)(-1, on_progress=lambda _: None)
