"""What a worker does with a task."""

from dataclasses import replace

import pytest

import stressboard
from runs.jobs import tasks
from tests.support.files import QUICK
from tests.support.jobs import plan


def test_a_worker_with_other_code_refuses_the_task():
    resolved = plan(**QUICK).resolved
    request = replace(tasks.Request("fastvar", resolved.spec, resolved.inputs), code="older")
    with pytest.raises(stressboard.InputError, match="another version"):
        tasks.combine(request, [])
