"""Runs a page's examples in order, in a folder that has the files they name."""

import doctest
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

import fasttag
from scripts.corpora import ROOT
from tests.support.packages import install_language

PAGES = [*sorted(ROOT.glob("README*.md")), *sorted(ROOT.glob("docs/*.md"))]
NEED_MORE = ["ecosystem.md", "spark.md", "tutorial-teaching.md"]
TAGGED = [
    [("Time", "NOUN", "NN"), ("flies", "VERB", "VBZ"), ("fast", "ADV", "RB")],
    [("In", "ADP", "IN"), ("fast", "ADJ", "JJ"), ("time", "NOUN", "NN")],
    [("So", "SCONJ", "IN"), ("that", "DET", "DT"), (".", "PUNCT", ".")],
] * 3
MISC = {"that": "SpaceAfter=No"}
CONLLU = "".join(
    "".join(
        f"{k}\t{w}\t{w.lower()}\t{u}\t{x}\tTag={x}\t_\t_\t_\t{MISC.get(w, '_')}\n"
        for k, (w, u, x) in enumerate(each, 1)
    )
    + "\n"
    for each in TAGGED
)
FILES = {
    **dict.fromkeys(["train.conllu", "dev.conllu", "test.conllu", "labelled.conllu"], CONLLU),
    **dict.fromkeys(["train.data", "test.data", "train.tsv"], "Ada\tB-PER\nwrites\tO\n\n" * 3),
    **dict.fromkeys(["corpus.txt", "text.txt"], "Time flies fast\nAda writes\nTime writes\n"),
    "words.txt": "我们 明天 去 北京\n他们 去 上海\n",
    "words.vec": "3 2\ntime 0.1 0.9\nflies 0.7 0.2\nfast -0.5 0.3\n",
    "people.txt": "Ada\n",
    "template": "U0:%x[0,0]\nB\n",
}


def examples(page):
    """Each block's language and code, and the output that a `text` block right after it shows."""
    pattern = r"```(python|sh)\n(.*?)```\n(?:\n```text\n(.*?)```)?"
    return re.findall(pattern, page.read_text("utf-8"), re.DOTALL)


def _furnish(folder):
    for name, text in FILES.items():
        (folder / name).write_text(text, "utf-8")
    shutil.copy(ROOT / "examples" / "that.rules", folder)
    corpus = fasttag.read(folder / "train.conllu")
    fasttag.HMM().fit(corpus).save(folder / "pos.ftag")
    rows = {"text": list(map(" ".join, corpus.words())), "tokens": corpus.words()}
    pq.write_table(pa.table({"text": rows["text"]}), folder / "news.parquet")
    pq.write_table(pa.table(rows | {"tags": corpus.labels()}), folder / "treebank.parquet")


def _run_shell(code):
    """Returns all that it printed. A change of folder lasts, as it would in a terminal."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.NamedTemporaryFile("r") as last_folder:
        shell = ["bash", "-eo", "pipefail", "-c", f"exec 2>&1\n{code}\npwd > {last_folder.name}"]
        done = subprocess.run(shell, env=os.environ | {"PATH": path}, capture_output=True)
        assert done.returncode == 0, done.stdout.decode()[-3000:]
        os.chdir(last_folder.read().strip())
    return done.stdout.decode()


def _run_python(code, names):
    with redirect_stdout(io.StringIO()) as printed:
        exec(code, names)
    return printed.getvalue()


def run_page(page, folder):
    """A Python block that starts with `# NAME.py` is saved under that name, for a later command."""
    if page.name.startswith("tutorial"):
        shutil.copytree(ROOT / "examples", folder / "examples")
    else:
        _furnish(folder)
        shutil.copytree(ROOT / "examples" / "news", folder / "examples" / "news")
    names = {}
    for language, code, shown in examples(page):
        # A language goes into the test's own folder, and not into the environment.
        if installing := re.match(r"pip install \./languages/(\w+)\n", code):
            install_language(installing[1], folder / "packages")
            code = code[installing.end() :]
        if saved := re.match(r"# (\w+\.py)\n", code):
            (folder / saved[1]).write_text(code, "utf-8")
        elif code.startswith("make "):
            in_ci = (ROOT / ".ci" / "run").read_text().splitlines()
            commands = {line.partition("#")[0].strip() for line in code.splitlines()}
            assert {x for x in commands if x.startswith("make ")} <= set(in_ci)
        else:
            printed = _run_python(code, names) if language == "python" else _run_shell(code)
            matches = doctest.OutputChecker().check_output
            assert not shown or matches(shown, printed.rstrip() + "\n", doctest.ELLIPSIS), printed
