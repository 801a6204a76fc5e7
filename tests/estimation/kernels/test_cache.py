"""A change to any kernel that another can call must lead to a new cache folder."""

import pytest

from estimation.kernels import cache

KERNEL = "@kernel\ndef step():\n    return 1\n"
FILES = {
    "kernels/deep/linalg.py": KERNEL,
    "one/estimator.py": "",
    "one/sampler/sweep.py": KERNEL,
    "one/sampler/state.py": "class State(NamedTuple):\n    value: float\n",
    "one/outputs/paths.py": KERNEL,
    "one/outputs/tables.py": "def table():\n    return 1\n",
    "two/estimator.py": "",
    "two/sweep.py": KERNEL,
}


@pytest.mark.parametrize(
    ("changed", "stale"),
    [
        ("kernels/deep/linalg.py", True),
        ("one/outputs/paths.py", True),
        ("one/sampler/state.py", True),
        ("one/outputs/tables.py", False),
        ("two/sweep.py", False),
    ],
)
def test_the_folder_follows_the_code_that_is_compiled_in(
    changed, stale, tmp_path, monkeypatch, request
):
    for name, source in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(source)
    monkeypatch.setattr(cache, "_ROOT", tmp_path)
    request.addfinalizer(cache._folder_of.cache_clear)

    def folder():
        cache._folder_of.cache_clear()
        return cache.cache_folder(tmp_path / "one/sampler/sweep.py")

    before = folder()
    (tmp_path / changed).write_text(FILES[changed] + "LIMIT = 2\n")
    assert (folder() != before) == stale
