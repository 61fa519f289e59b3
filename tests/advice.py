"""Reading the advice in an error or a warning, and following it without knowing the case.

``cli_support.on_file`` does this for every run in the tests that is refused or draws a warning.
"""

import re
import shlex

FLAGS = {"--hold", "--per-row", "--skip-text", "--sort"}
FILTER_TERMS = {
    "--alpha",
    "--weight",
    "--span",
    "--half-life",
    "--e-folding-time",
    "--half-power-frequency",
}
REPEATABLE = {"--missing", "--where"}

# What a reader would try where a message names an option and leaves its value to them.
VALUES = {
    "--decimal": ["point", "comma"],
    "--delimiter": ["comma", "semicolon", "tab", "space", "pipe"],
    "--dt": ["1", "0.01", "1h"],
    "--encoding": ["koi8-r", "utf-32-be", "utf-16"],
    "--half-life": ["1", "1d"],
    "--half-power-frequency": ["1mHz"],
    "--initial": ["10"],
    "--lines": ["1201:"],
    "--time": ["1", "1,2"],
    "--time-unit": ["ms"],
    "--timezone": ["UTC"],
}

_OPTION = re.compile(r"(?<![\w-])--[a-z][a-z-]+")
_DROPPED = re.compile(r"(?:leave out|in place of) (--[a-z-]+(?: and --[a-z-]+)*)")
_VALUE = re.compile(r" ('[^']*'(?:\"'\"'[^']*')*|[^\s;()]+)")
# Words that follow an option in a sentence, and are not its value.
_PROSE = {"and", "as", "for", "if", "in", "or", "to"}
# A sentence about an option, such as "a bare --half-life is in seconds", is no advice.
_DESCRIBED = re.compile(r"--[a-z-]+ (\S+ )?(is|counts|refers|takes) |(go by|refers to) --dt")


def messages(err):
    """Each warning or note, and each of the troubles that an error lists."""
    lines = re.findall(r"^foar: (?:error|warning|note): (.*)", err, re.MULTILINE)
    return [message for line in lines for message in line.split(". Also, ")]


def alternatives(message, argv):
    """For each option that ``message`` advises, the command lines that follow that advice."""
    _, _, advice = message.replace(". If ", "; if ").partition("; ")
    for clause in re.split("; |, or ", advice):
        clause = _DESCRIBED.sub("", clause)
        dropped = [name for names in _DROPPED.findall(clause) for name in _OPTION.findall(names)]
        if dropped and "leave out" in clause:
            yield f"leave out {dropped[0]}", [without(argv, dropped)]
        clause = _DROPPED.sub("", clause)
        commands = []
        end = 0
        advised = ""
        for match in _OPTION.finditer(clause):
            # Options that stand side by side, as in "--per-row --dt 2", are one piece of advice.
            if commands and clause[end : match.start()] != " ":
                yield advised, commands
                commands = []
            if not commands:
                advised = match[0]
            bases = commands or [without(argv, dropped)]
            values, end = _values(clause, match)
            commands = [with_option(base, match[0], *value) for base in bases for value in values]
        if commands:
            yield advised, commands


def _values(clause, match):
    """The words that may follow the option, and where it ends. Some only the user can know."""
    if match[0] in FLAGS:
        return [[]], match.end()
    following = _VALUE.match(clause, match.end())
    word = following[1].rstrip(",.") if following else "and"
    if "COLUMN=" in word:
        return [], match.end()
    if word in _PROSE:
        return [[value] for value in VALUES[match[0]]], match.end()
    return [shlex.split(word)], following.end()


def with_option(argv, option, *value):
    if option in FILTER_TERMS:
        argv = without(argv, FILTER_TERMS)
    elif option not in REPEATABLE:
        argv = without(argv, [option])
    return [*argv, option, *value]


def without(argv, options):
    kept = []
    words = iter(argv)
    for word in words:
        if word not in options:
            kept.append(word)
        elif word not in FLAGS:
            next(words)  # its value
    return kept
