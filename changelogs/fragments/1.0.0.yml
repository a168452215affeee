---
release_summary: The first release, for Search Guard 6, 7 and FLX 1 to 4.
