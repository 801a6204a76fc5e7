"""Flask-Caching, for what can be rebuilt from a stored run: its tables and charts."""

import json
from collections.abc import Callable, Mapping
from typing import TypeVar, cast

import pandas as pd
from flask_caching import Cache

from runs.planning.tables import table_with_options
from runs.storage.run_store import StoredRun

Value = TypeVar("Value")

# The cache lives in each web worker's memory, so that nothing pickled reaches the disk.
cache = Cache(
    config={"CACHE_TYPE": "SimpleCache", "CACHE_THRESHOLD": 300, "CACHE_DEFAULT_TIMEOUT": 3600}
)


def remembered(run: StoredRun, what: object, build: Callable[[], Value]) -> Value:
    """Build an item once. A run never changes, so its id and `what` make a safe key."""
    key = json.dumps([run.id, what], sort_keys=True)
    value = cache.get(key)
    if value is None:
        value = build()
        cache.set(key, value)
    return cast(Value, value)


def cached_table(run: StoredRun, name: str, options: Mapping[str, object]) -> pd.DataFrame:
    return remembered(run, ["table", name, options], lambda: table_with_options(run, name, options))
