"""Searches in real worker processes, and on a Dask cluster on loopback."""

import os
import subprocess
import sys

import pytest

from tests.explorer.asking import LOCKS, explored, problem_of
from zanim.explorer.crews import Processes
from zanim.explorer.problem import Bounds
from zanim.explorer.search import Means, search, survey_with
from zanim.explorer.space import Space
from zanim.explorer.verdicts import verdict

SCOPES = {"CLIENT": 3, "LOCK": 2}


def test_two_processes_find_what_one_does():
    problem = problem_of(LOCKS, SCOPES, goal="#holder = 2 ∧ ran holder ⊂ asleep", symmetry=False)
    alone = search(problem)
    assert (alone.outcome, len(alone.findings[0].trace.steps)) == ("found", 4)
    assert search(problem, means=Means(jobs=2)) == alone


def losing(crew, lose):
    """The crew, which loses a worker before its third round."""
    call, rounds = crew.call, []

    def call_and_lose(method, arguments):
        rounds.append(method)
        if len(rounds) == 3:
            lose()
        return call(method, arguments)

    crew.call = call_and_lose
    return crew


def assert_is_a_clear_failure(crew, problem):
    space = Space(problem)
    result = verdict(space, survey_with(crew, space, Bounds()), "unicode")
    assert (result.outcome, result.complete) == ("unknown", False)
    assert "lost" in result.message


def test_a_lost_process_gives_unknown():
    problem = problem_of(LOCKS, SCOPES)
    crew = Processes(problem, 2)
    assert_is_a_clear_failure(losing(crew, crew.processes[1].kill), problem)
    assert not any(process.is_alive() for process in crew.processes)


def test_infinite_sets_keep_a_search_in_one_process():
    text = "Pool ≙ [free : ℙ ℕ; n : 0 .. 2]\nInit ≙ [Pool' | free' = ℕ ∧ n' = 0]\n"
    result = explored(text + "Take ≙ [ΔPool | n < 2 ∧ n' = n + 1 ∧ free' = free ∖ {n}]", means=Means(jobs=2))
    assert (result.outcome, result.states) == ("ok", 3)
    assert any("one process" in note for note in result.notes)


def test_the_output_does_not_depend_on_the_hash_seed():
    command = [sys.executable, "-m", "zanim", "explore", LOCKS, "--scope", "CLIENT=5", "--invariant", "NoHoarding"]
    runs = [
        subprocess.Popen(command, env={**os.environ, "PYTHONHASHSEED": seed}, stdout=subprocess.PIPE) for seed in "12"
    ]
    first, second = (run.communicate()[0] for run in runs)
    assert first == second and b"Take" in first


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "silence_logs": 50}
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=3, threads_per_worker=1, processes=False, **options) as local:
        yield local


def test_a_cluster_finds_what_one_process_does(cluster):
    for question in ({"symmetry": False}, {"invariants": ["NoHoarding"]}):
        problem = problem_of(LOCKS, {"CLIENT": 2, "LOCK": 2}, **question)
        assert search(problem, means=Means(scheduler=cluster.scheduler_address)) == search(problem)


def test_a_cluster_worker_that_forgets_its_states_gives_unknown(cluster):
    from zanim.explorer.cluster import Cluster, _held

    problem = problem_of(LOCKS, SCOPES)
    assert_is_a_clear_failure(losing(Cluster(problem, cluster.scheduler_address), _held.popitem), problem)
    assert not _held


def test_a_cluster_worker_that_leaves_gives_unknown(cluster):
    from zanim.explorer.cluster import Cluster

    problem = problem_of(LOCKS, SCOPES)
    crew = Cluster(problem, cluster.scheduler_address)
    assert_is_a_clear_failure(losing(crew, lambda: cluster.sync(cluster.workers[0].close)), problem)
