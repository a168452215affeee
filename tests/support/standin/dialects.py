"""The releases that the stand-in can play."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Dialect:
    release: tuple[int, int]  # of FLX. Classic is (0, 53)
    elasticsearch: str
    plugin: str
    version: str

    @property
    def flx(self):
        """The major version of FLX, 0 for classic."""
        return self.release[0]

    @property
    def has_mapping_types(self):
        return self.elasticsearch.startswith("7.")

    @property
    def checks_tenants(self):
        return self.release >= (1, 6)

    @property
    def compares_etags_first(self):
        """A stale etag on one type hides what is wrong with the others."""
        return self.release < (1, 6)

    @property
    def confuses_built_ins(self):
        """Built-in entities lack their flag, are stored with every write, and give way to what is stored."""
        return (1, 6) <= self.release < (3, 0)


DIALECTS = {
    "standin-53": Dialect((0, 53), "7.17.28", "search-guard-7", "7.17.28-53.10.0"),
    "standin-flx14": Dialect((1, 4), "7.17.16", "search-guard-flx", "1.4.1-es-7.17.16"),
    "standin-flx1": Dialect((1, 6), "7.17.28", "search-guard-flx", "1.6.0-es-7.17.28"),
    "standin-flx3": Dialect((3, 1), "8.18.4", "search-guard-flx", "3.1.2-es-8.18.4"),
    "standin-flx4": Dialect((4, 1), "8.19.13", "search-guard-flx", "4.1.2-es-8.19.13"),
}
