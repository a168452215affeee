"""A stand-in for the Search Guard releases that no registry has.

It follows release 53, FLX 1.6 and FLX 4.1 as they were seen to run, and FLX 1.4 and 3.1 as their source reads.
`python -m tools.replay` compares it with recordings of a real server. It holds no index data.
"""

from tests.support.standin.dialects import DIALECTS
from tests.support.standin.https import serve
from tests.support.standin.licenses import make_license

__all__ = ["DIALECTS", "make_license", "serve"]
