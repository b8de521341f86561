from fasttag._arrays import Ids
from fasttag.corpus._strings import Strings

class FeatureIndex(Strings):
    def find_all(self, names: Strings) -> Ids: ...
    def subset(self, ids: Ids) -> FeatureIndex:
        """These features, numbered in this order."""
