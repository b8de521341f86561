"""Runs a page's examples in order, in a folder that has the files they name."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

import fasttag
from scripts.corpora import ROOT

PAGES = [*sorted(ROOT.glob("README*.md")), *sorted(ROOT.glob("docs/*.md"))]
NEED_MORE = ["ecosystem.md", "spark.md"]
TAGGED = [
    [("Time", "NOUN", "NN"), ("flies", "VERB", "VBZ"), ("fast", "ADV", "RB")],
    [("In", "ADP", "IN"), ("fast", "ADJ", "JJ"), ("time", "NOUN", "NN")],
    [("So", "SCONJ", "IN"), ("that", "DET", "DT")],
] * 3
CONLLU = "".join(
    "".join(
        f"{k}\t{w}\t{w.lower()}\t{u}\t{x}\tTag={x}\t_\t_\t_\t_\n"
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
    return re.findall(r"```(python|sh)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def _furnish(folder):
    for name, text in FILES.items():
        (folder / name).write_text(text, "utf-8")
    shutil.copy(ROOT / "examples" / "that.rules", folder)
    corpus = fasttag.read(folder / "train.conllu")
    fasttag.HMM().fit(corpus).save(folder / "pos.ftag")
    rows = {"text": list(map(" ".join, corpus.words())), "tokens": corpus.words()}
    pq.write_table(pa.table({"text": rows["text"]}), folder / "news.parquet")
    pq.write_table(pa.table(rows | {"tags": corpus.labels()}), folder / "treebank.parquet")


def run_page(page, folder):
    """A Python block that starts with `# NAME.py` is saved under that name, for a later command."""
    _furnish(folder)
    names, path = {}, f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for language, code in examples(page):
        if saved := re.match(r"# (\w+\.py)\n", code):
            (folder / saved[1]).write_text(code, "utf-8")
        elif language == "python":
            exec(code, names)
        elif code.startswith("make "):
            in_ci = (ROOT / ".ci" / "run").read_text().splitlines()
            assert {line.partition("#")[0].strip() for line in code.splitlines()} <= set(in_ci)
        else:
            shell = ["bash", "-eo", "pipefail", "-c", code]
            done = subprocess.run(shell, env=os.environ | {"PATH": path}, capture_output=True)
            assert done.returncode == 0, done.stderr.decode()[-3000:]
