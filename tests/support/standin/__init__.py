"""A stand-in for the Search Guard releases that no registry has.

It follows release 53 as it was seen to run, and FLX as its source reads. It holds no index data.
"""

from tests.support.standin.dialects import DIALECTS
from tests.support.standin.https import serve
from tests.support.standin.licenses import make_license

__all__ = ["DIALECTS", "make_license", "serve"]
