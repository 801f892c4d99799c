"""Real process pools and a real local Dask cluster."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import pytest

import georel as gr
from georel.studies.trench import case

SCALAR = gr.Problem(lambda r, s: min(r, 9) - s, {"r": gr.Lognormal(8, 1), "s": gr.Gumbel(3, 0.6)})


def test_process_pool():
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        assert gr.monte_carlo(case(5), 3000, seed=1, executor=pool) == gr.monte_carlo(case(5), 3000, seed=1)
        with pytest.raises(gr.InputError, match="define it with def"):
            gr.monte_carlo(SCALAR, 100, executor=pool)


def test_dask_gives_the_same_answer_with_any_number_of_workers():
    from distributed import Client, LocalCluster

    def answers(executor):
        return (
            gr.monte_carlo(SCALAR.replace(r=4), 1000, seed=1, executor=executor),
            gr.importance_sampling(SCALAR, 500, seed=1, centres=[{"r": 6.5, "s": 6.5}], executor=executor),
        )

    alone = answers(None)
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=1, **options) as cluster, Client(cluster) as client:
        for workers in (1, 2):
            cluster.scale(workers)
            client.wait_for_workers(workers)
            assert answers(client.get_executor()) == alone
