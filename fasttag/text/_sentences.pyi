from fasttag.helpers import Offsets
from fasttag.text._tokenize import Scanner

def sentence_offsets(text: Scanner, every_line: bool) -> Offsets:
    """The first token of each sentence, and the end. With `every_line`, no sentence spans lines."""
