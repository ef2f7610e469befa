"""Characters that carry a name through a HiGHS parser that would trip over it.

They are Unicode noncharacters, which `decode` refuses, so none can come from the file.
"""

BLANK = "\ufdd0"
OPEN_BRACKET = "\ufdd1"
CLOSE_BRACKET = "\ufdd2"
# Put in front of a name, it keeps the parser from taking the name for one of its own words.
GUARD = "\ufdd3"

_ORIGINALS = str.maketrans({BLANK: " ", OPEN_BRACKET: "[", CLOSE_BRACKET: "]", GUARD: None})


def restore(text: str) -> str:
    return text if text.isascii() else text.translate(_ORIGINALS)
