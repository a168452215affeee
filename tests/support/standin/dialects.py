"""The releases that the stand-in can play."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Dialect:
    flx: int  # the major version of FLX, 0 for classic
    elasticsearch: str
    plugin: str
    version: str

    @property
    def has_mapping_types(self):
        return self.elasticsearch.startswith("7.")


DIALECTS = {
    "standin-53": Dialect(0, "7.17.28", "search-guard-7", "7.17.28-53.10.0"),
    "standin-flx1": Dialect(1, "7.17.16", "search-guard-flx", "1.6.0-es-7.17.16"),
    "standin-flx3": Dialect(3, "8.18.3", "search-guard-flx", "3.1.2-es-8.18.3"),
    "standin-flx4": Dialect(4, "9.1.5", "search-guard-flx", "4.0.1-es-9.1.5"),
}
