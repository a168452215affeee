"""What the demo and the benchmark share."""

from __future__ import annotations

import sys
from collections.abc import Callable

from tests.support.downloads import LaunchError


def run_main(main: Callable[[], None]) -> None:
    """Show a missing program or an interruption as one line."""
    try:
        main()
    except LaunchError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. The server is stopped.")
