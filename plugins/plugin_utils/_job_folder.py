# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The places that go with an AWX job when it ends."""

from __future__ import annotations

import os

from ..module_utils._base.destination import nearest_existing

# Where an execution environment has the job's folder. The variable has its path outside.
_IN_THE_CONTAINER = "/runner"
_PODMAN_MARK = "/run/.containerenv"


def ends_with_the_job(path: str) -> bool:
    job_folder = os.environ.get("AWX_PRIVATE_DATA_DIR")
    if not job_folder:
        return False
    real = os.path.realpath(path)
    folders = (os.path.realpath(folder) for folder in (job_folder, _IN_THE_CONTAINER))
    if any(os.path.commonpath([real, folder]) == folder for folder in folders):
        return True
    is_in_container = os.path.exists(_PODMAN_MARK) or "KUBERNETES_SERVICE_HOST" in os.environ
    # A volume is another file system than the container's own.
    return is_in_container and os.stat(nearest_existing(real)).st_dev == os.stat("/").st_dev
