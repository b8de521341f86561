from fasttag.corpus.strings import Strings
from fasttag.helpers.arrays import Ids

class FeatureIndex(Strings):
    def find_all(self, names: Strings) -> Ids: ...
    def subset(self, ids: Ids) -> FeatureIndex:
        """These features, numbered in this order."""
