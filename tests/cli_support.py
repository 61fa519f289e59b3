"""Running the command line in this process, on small files."""

import contextlib
import csv
import functools
import io
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass

import advice

from foar.cli import _parser, main

USAGE_ERROR = 2

# Building the parser takes longer than most of these commands.
_parser._parser = functools.cache(_parser._parser)


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.status == 0, self.err
        return list(csv.reader(io.StringIO(self.out)))

    def column(self, index=-1):
        return [float(row[index]) for row in self.rows[1:]]

    def refused(self, *words):
        """One line that holds the words, a failing status, and no output."""
        assert self.status != 0 and not self.out, self.out
        assert self.err.count("\n") == 1, self.err
        assert all(word in self.err for word in words), self.err
        return True


def run(*argv):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(word) for word in argv])
    return Result(status, out.getvalue(), err.getvalue())


def on_file(folder, content, options, command="filter"):
    """Run a command on this content. Any advice that it gives is checked too."""
    path = folder / "in.txt"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    argv = [command, path, *shlex.split(options)]
    result = run(*argv)
    check_advice(argv, result)
    return result


def check_advice(argv, result):
    """Follow each option that an error or a warning names. That message must then be gone."""
    for message in advice.messages(result.err):
        for option, commands in advice.alternatives(message, argv):
            outcomes = (run(*command) for command in commands)
            helped = any(
                outcome.status != USAGE_ERROR and message not in advice.messages(outcome.err)
                for outcome in outcomes
            )
            assert helped, f"{option} does not help; change the advice in: {message}"


def process(*argv, env=None, **streams):
    """The command as a process of its own, with standard error captured."""
    command = [sys.executable, "-m", "foar", *map(str, argv)]
    return subprocess.run(command, env=os.environ | (env or {}), stderr=subprocess.PIPE, **streams)


def table(times, values, header="t,x", between=","):
    rows = (f"{time}{between}{value}\n" for time, value in zip(times, values, strict=True))
    return f"{header}\n{''.join(rows)}"


def warnings(result):
    assert result.status == 0, result.err
    return [line for line in result.err.splitlines() if "warning" in line]


def notes(result):
    assert result.status == 0, result.err
    return [line for line in result.err.splitlines() if line.startswith("foar: note: ")]


def by_loop(seconds, values, half_life):
    out = [values[0]]
    for before, time, value in zip(seconds, seconds[1:], values[1:], strict=False):
        out.append(value + (out[-1] - value) * 0.5 ** ((time - before) / half_life))
    return out


def packed(seconds):
    return seconds // 3600 * 10000 + seconds // 60 % 60 * 100 + seconds % 60
