"""`make bench`: whole processes beside their peers, on a real server."""
