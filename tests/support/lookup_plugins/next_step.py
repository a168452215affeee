"""Hands the last task's result to the test, and waits for the test's next task."""

import json
import os
import time
from pathlib import Path

from ansible.plugins.lookup import LookupBase


class LookupModule(LookupBase):
    def run(self, terms, variables=None, **options):
        folder, number, outcome = Path(terms[0]), int(terms[1]), terms[2]
        draft = folder / "draft.json"
        draft.write_text(json.dumps(outcome))
        draft.rename(folder / f"result-{number - 1}.json")
        step = folder / f"step-{number}.yml"
        while not step.exists():
            # Raises once the test process is gone, so that the playbook does not outlive it.
            os.kill(int(os.environ["DRIVER_PID"]), 0)
            time.sleep(0.01)
        return [str(step)]
