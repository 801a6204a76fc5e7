"""Keeping every economy's Monitor up to date while nobody is looking at it."""

from runs.monitoring.backtest import extend_backtest
from runs.monitoring.board import board_of
from runs.monitoring.journal import note_verdict
from runs.monitoring.monitors import monitors, planned_runs
from runs.monitoring.overview import kept_runs
from runs.storage.home import Home
from runs.storage.job_table import Urgency


def _conclude(home: Home, economy: str) -> None:
    note_verdict(home, board_of(home, economy=economy))
    extend_backtest(home, economy)


def queue_added_economies(home: Home) -> None:
    """Queue the monitors that the present data leave missing, behind all other work."""
    kept = kept_runs(home)
    for key in (key for key, one in home.monitored().items() if one.series):
        found = monitors(home, key, Urgency.BACKGROUND).values()
        settled = not any(one.job and one.job.active for one in found)
        if settled and sorted(one.run.id for one in found if one.run) != kept.get(key, []):
            _conclude(home, key)


def follow_job(home: Home, job_id: str) -> None:
    """Once an economy's last monitor has ended, keep its verdict and extend any backtest."""
    active = {job.id for job in home.jobs.active()}
    for economy, runs in planned_runs(home).items():
        if job_id in runs and not runs & active:
            _conclude(home, economy)
