"""Fetching data as a background job, on request or on a schedule, and estimating again after it."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from data_sources import providers
from data_sources.errors import DataError
from estimation.errors import InputError
from runs.monitoring.adding import unfetched
from runs.monitoring.monitors import submit_monitors
from runs.monitoring.upkeep import queue_added_economies
from runs.storage.documents import Documents
from runs.storage.home import Home
from runs.storage.job_table import DATA_JOB, Job, Status

logger = logging.getLogger(__name__)

# These are also the jobs' ids.
KINDS = ("refresh", "vintage", "addition", "check", "countries")
REFRESH, VINTAGE, ADDITION, CHECK, COUNTRIES = KINDS
SCHEDULES = {0: "Only when asked", 6: "Every 6 hours", 24: "Every day", 168: "Every week"}
_SECONDS_BETWEEN_LOOKS = 5.0


class _CancelledError(Exception):
    pass


def request(home: Home, kind: str, **details: Any) -> None:
    home.jobs.submit(kind, DATA_JOB, details)


def schedule_hours(home: Home) -> int:
    return int(Documents(home.path, "setting").all().get("refresh_hours", 0))


def set_schedule(home: Home, hours: int) -> None:
    Documents(home.path, "setting").save("refresh_hours", hours)


def last_checks(home: Home) -> dict[str, providers.Check]:
    stored = Documents(home.path, "setting").all().get("source_checks", [])
    return {one["source"]: providers.Check(**one) for one in stored}


def describe_checks(checks: Sequence[providers.Check]) -> str:
    if not (failed := [providers.SOURCES[one.source] for one in checks if not one.works]):
        return f"All {len(checks)} sources work."
    if len(failed) == len(checks):
        return "No source works. If this computer has no internet access, import files instead."
    working = len(checks) - len(failed)
    return f"{working} of {len(checks)} sources can be refreshed. Not working: {', '.join(failed)}."


def describe(outcomes: Sequence[providers.Outcome]) -> str:
    updated = sum(outcome.updated for outcome in outcomes)
    unchanged = sum(outcome.unchanged for outcome in outcomes)
    text = f"{updated} series updated and {unchanged} unchanged."
    if failed := [providers.SOURCES[one.source] for one in outcomes if one.failures]:
        text += f" Not all could be fetched from: {', '.join(failed)}."
    return text


def _perform(home: Home, job: Job, progress: Callable[[float, str], None]) -> tuple[Status, str]:
    if job.id == CHECK:
        checks = list(providers.check_sources(home.series, progress))
        Documents(home.path, "setting").save("source_checks", [vars(one) for one in checks])
        works = all(one.works for one in checks)
        return Status.DONE if works else Status.FAILED, describe_checks(checks)
    if job.id == ADDITION:
        progress(0.0, job.spec["series"])
        series = providers.add_fred_series(home.series, job.spec["series"])
        return Status.DONE, f"{series.id} is stored, to {series.last_date:%Y-%m-%d}."
    if job.id == VINTAGE:
        day = date.fromisoformat(job.spec["day"])
        outcomes = providers.fetch_vintage(home.series, day, progress)
        remarks = [failure for outcome in outcomes for failure in outcome.failures][:3]
    elif job.id == COUNTRIES:
        outcomes, asked = [], set[str]()
        while wanted := unfetched(home) - asked:  # More may be added meanwhile.
            outcomes += providers.refresh(home.series, progress, playing=wanted, usual=False)
            asked |= wanted
        if not asked:
            return Status.DONE, "The economies' series are all stored."
        remarks = [failure for outcome in outcomes for failure in outcome.failures][:3]
    else:
        outcomes = providers.refresh(home.series, progress, playing=home.added_economies.playing())
        remarks = [str(fault) for fault in submit_monitors(home)]
    fetched = any(outcome.updated + outcome.unchanged for outcome in outcomes)
    return Status.DONE if fetched else Status.FAILED, " ".join([describe(outcomes), *remarks])


class DataJobs:
    """Runs data jobs one at a time on a thread, since they wait for the network, not for a core."""

    def __init__(self, home: Home) -> None:
        self._home, self._next_look = home, 0.0
        self._thread, self._planned = threading.Thread(), ""

    def step(self, waiting: Sequence[Job]) -> None:
        if self._thread.is_alive():
            return
        if waiting:
            self._thread = threading.Thread(target=self._run, args=(waiting[0],), daemon=True)
            self._thread.start()
        elif time.monotonic() > self._next_look:
            self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS
            hours, last = schedule_hours(self._home), self._home.jobs.get(REFRESH)
            if hours and (last is None or time.time() - last.submitted >= 3600 * hours):
                request(self._home, REFRESH)
            elif self._home.added_economies.revision():
                self._follow_data()

    def _follow_data(self) -> None:
        """Queue the added economies' monitors after any change in the data. It takes seconds."""

        def queue() -> None:
            try:
                queue_added_economies(self._home)
            except (DataError, InputError) as error:  # Each Monitor reports it when it is opened.
                logger.warning("The economies' monitors were not queued: %s", error)

        if self._planned != (revision := self._home.data_revision()):
            self._planned, self._thread = revision, threading.Thread(target=queue, daemon=True)
            self._thread.start()

    def _run(self, job: Job) -> None:
        jobs = self._home.jobs

        def progress(share: float, what: str) -> None:
            now = jobs.get(job.id)
            if not (now and now.active and now.attempt == job.attempt):
                raise _CancelledError
            jobs.update(job, Status.FETCHING, share, what)

        try:
            status, message = _perform(self._home, job, progress)
        except _CancelledError:
            return
        except DataError as error:
            status, message = Status.FAILED, str(error)
        except Exception as error:
            logger.exception("Fetching data failed")
            status, message = Status.FAILED, f"{type(error).__name__}. The server's log has more."
        jobs.update(job, status, 1.0, message)
