from fasttag.corpus.strings import Strings

def string_table(strings: Strings) -> bytes:
    """A CQDB chunk, in which each string's id is its position."""
