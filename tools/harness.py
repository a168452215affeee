"""What the demo and the benchmark share."""

from __future__ import annotations

import sys
from collections.abc import Callable

from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import SearchGuardError


def run_main(main: Callable[[], None]) -> None:
    """Show a missing program or an interruption as one line."""
    try:
        main()
    except SearchGuardError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. The server is stopped.")
