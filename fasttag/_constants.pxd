# The numbers that several modules must agree on. Python imports them from fasttag._constants.

# A label's role in its span.
cpdef enum:
    OUTSIDE, BEGIN, INSIDE, END, SINGLE

# The kinds of character, and three more facts about one, which make up graphemes.
cpdef enum:
    SPACE, SMALL, CAPITAL, DIGIT, LETTER, SIGN
    KIND = 7
    EXTENDS = 8
    JOINS_NEXT = 16
    FLAG_HALF = 32

# In place of a character that replaces a stretch of text. The second needs a look at the words.
cpdef enum:
    DELETED = -1
    UNDECIDED = -2

# The English tokenizer's classes of words.
cpdef enum WordClass:
    ABBREVIATION = 1  # keeps its full stop
    TITLE = 2  # keeps it if it has a capital; with the stop, it seldom ends a sentence
    PREFIX = 4  # keeps its hyphen
    CLITIC = 8
    ELISION = 16  # a French or Italian word that ends in an apostrophe
    ENDING = 32  # of a site or a file
    OPENER = 64  # with a capital, it shows a new sentence
    NUMBER_SUFFIX = 128
    SHORT_FORM = 256  # keeps its full stop where the sentence goes on
    BEFORE_NUMBER = 512  # keeps it before a number
    ORDINARY = 1024  # is short, but no abbreviation
    DATE = 2048  # keeps it if it has a capital
    LINK = 4096  # seldom ends a sentence or a heading
    SPEECH = 8192  # a verb that follows a quotation
    COMPANY = 16384  # ends the name of one
    EXCLAIMED = 32768  # is a name with an exclamation mark

# For a learned tokenizer: what follows a piece of text, and the mark on a full stop's class.
cpdef enum:
    TOUCHING, ONE_SPACE, MORE_SPACE, PARAGRAPH
    IS_STOP = 16

# What the lemma of a new word needs: nothing, to end as a known lemma does, or to end in one.
cpdef enum:
    ANY_LEMMA, KNOWN_ENDING, KNOWN_WORD
    ENDING_LETTERS = 2
    TITLE_CASE = 2  # as an edit's `lowers`: it then gives the first letter a capital

# A segmenter sees a character as one number: its id in the alphabet, its class, and one of these.
cpdef enum:
    BORDER_SPACE = 1
    BORDER_LATIN, BORDER_DIGIT, BORDER_OTHER, BORDER_GRAPHEME, BORDER_AT_SIGN
    CLASS_SHIFT = 4
    ID_SHIFT = 8

# A segmenter's columns, and where a known word comes from.
cpdef enum:
    LONGEST_WORD = 6  # longer ones count as this long
    BAND_COUNT = 8
    LISTS = 3  # each has a bit; later lists share the last one
    LIST_BITS = (1 << LISTS) - 1
    IN_TRAINING = 64
    COST_OF_TENFOLD = 16

cpdef enum:
    TEMPLATE_REACH = 8  # how many tokens away a feature may look
    BRILL_REACH = 3
    BRILL_EDGE = -1  # stands outside a sentence
    BRILL_OTHER = -2  # a value that no rule names
    CELL_SEPARATOR = 0x1F  # joins the columns of one token
    RANKER_REACH = 3
    MOST_RANKER_LINES = 100
    LANES = 64
    SPLIT_SHIFT = 16  # above its classes, a word has the place at which it is split
