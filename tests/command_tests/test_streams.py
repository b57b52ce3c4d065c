"""Encodings, the output file, and the line of progress."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from unittest.mock import patch

import pytest

from projections._cli import commands, messages, streams
from tests.command_tests.run_command import PROCESS, auxproj
from tests.command_tests.samples import CLEAN, FORWARD, PROJECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_in_any_form(encoding):
    assert auxproj(*FORWARD, given=CLEAN.encode(encoding)) == (0, PROJECTED, "")


def test_a_code_page_passes_through_or_is_named():
    Path("in.csv").write_bytes(CLEAN.encode("cp1252"))
    assert auxproj(*FORWARD, "in.csv", "-o", "out.csv") == (0, "", "")
    assert Path("out.csv").read_bytes() == PROJECTED.encode("cp1252")
    assert auxproj(*FORWARD, "in.csv", "--encoding", "cp1252")[1] == PROJECTED


def test_the_input_is_never_overwritten():
    source = Path("in.csv")
    source.write_text(CLEAN, encoding="utf-8")
    os.link(source, "link.csv")
    assert auxproj(*FORWARD, "in.csv", "-o", "link.csv")[0] == 2
    with source.open() as given, source.open("a") as appended:
        assert subprocess.run([*PROCESS, *FORWARD, "-o", "in.csv"], stdin=given).returncode == 2
        assert subprocess.run([*PROCESS, *FORWARD, "in.csv"], stdout=appended).returncode == 2
    assert source.read_text(encoding="utf-8") == CLEAN


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
@pytest.mark.parametrize(("name", "status"), [("SIGTERM", 143), ("SIGHUP", 129)])
def test_output_streams_but_appears_only_when_whole(tmp_path, name, status):
    if signal.getsignal(getattr(signal, name)) is signal.SIG_IGN:
        pytest.skip("the tests run under nohup, so the command would rightly ignore the signal")
    Path("out.txt").write_text("old")
    with subprocess.Popen([*PROCESS, *FORWARD, "-o", "out.txt"], stdin=subprocess.PIPE) as process:
        process.stdin.write(b"5 60\n" * 25_000)
        process.stdin.flush()
        while not any(draft.stat().st_size for draft in tmp_path.glob(".*.part")):
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(getattr(signal, name))
        assert process.wait() == status
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.txt", "old")]


@pytest.mark.skipif(os.name != "posix", reason="it needs SIGHUP")
def test_a_signal_that_nohup_ignores_stays_ignored():
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with patch.object(commands, "_run_conversion", lambda *_: signal.getsignal(signal.SIGHUP)):
            assert auxproj(*FORWARD)[0] == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGHUP, before)


def test_progress_shows_on_a_terminal_alone(monkeypatch, capsys):
    Path("in.txt").write_text("5 60\n" * 10)
    for terminal, expected in (False, ""), (True, "\r10 lines, 100%"):
        monkeypatch.setattr(sys.stderr, "isatty", lambda answer=terminal: answer)
        monkeypatch.setattr(messages, "_SECONDS_BEFORE_PROGRESS", 0)
        with streams.open_input("in.txt", None) as source:
            messages.RowReporter(source, show_progress=True).show_progress(len(source.readlines()))
        assert capsys.readouterr().err == expected
