"""Transformers as teachers: a real one from Hugging Face, and a tiny one for the longer jobs."""

import json
import re
import runpy
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import fasttag
from fasttag.corpus import from_sentences
from scripts.corpora import ROOT
from tests.support import manual
from tests.support.needs import needs

needs("torch", "transformers", "onnx", "onnxruntime")
import torch  # noqa: E402
import transformers  # noqa: E402

from fasttag.teaching import fine_tuning  # noqa: E402
from fasttag.teaching.course import Course  # noqa: E402
from fasttag.teaching.encoder_teacher import EncoderTeacher  # noqa: E402
from fasttag.teaching.encoders import course_for  # noqa: E402
from fasttag.teaching.network import Network  # noqa: E402
from fasttag.teaching.sentences import Sentence  # noqa: E402
from scripts.teachers import BundledTeacher  # noqa: E402

pytestmark = pytest.mark.xdist_group("teaching")
KITCHEN = runpy.run_path(str(ROOT / "examples" / "make_kitchen_notes.py"))
SENTENCES, WORDS = KITCHEN["SENTENCES"], KITCHEN["WORDS"]
REAL = "dslim/bert-base-NER"
NEWS = [
    f"{person} {verb} {city} on Monday."
    for person in ("Maria Lopez", "John Smith", "Anna Weber")
    for verb, city in [("flew to", "Paris"), ("left", "Chicago"), ("visited", "Oslo")]
]
TAGGED = [
    Sentence(["the", x, "broke"], {"pos": ["D", "N", "V"], "kind": ["O", f"B-{kind}", "O"]})
    for kind, words in WORDS.items()
    for x in words.split()[:20]
]


@pytest.fixture(scope="module")
def tiny(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tiny")
    words = sorted(set(re.findall(r"\w+|\.", " ".join([*SENTENCES, *WORDS.values()]).lower())))
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *words]
    transformers.BertTokenizer({x: k for k, x in enumerate(pieces)}).save_pretrained(folder)
    sizes = {"hidden_size": 128, "num_attention_heads": 2, "intermediate_size": 128}
    config = transformers.BertConfig(
        vocab_size=len(pieces), num_hidden_layers=1, max_position_embeddings=40, **sizes
    )
    torch.manual_seed(0)
    transformers.BertModel(config).save_pretrained(folder)
    return str(folder)


def course(encoder):
    labels = {"pos": ["D", "N", "V"], "kind": ["B-FOOD", "B-TOOL", "O"]}

    def epochs(shuffler):
        return [shuffler.sample(TAGGED, len(TAGGED)) for _ in range(30)]

    weights = {"pos": 1, "kind": 1}
    options = {"rate": 2e-3, "pieces_per_step": 30, "has_dropout": True}
    return Course(encoder, lambda: labels, epochs, weights, **options)


def test_a_real_model_teaches(run, file):
    file("\n\n".join(NEWS), "news.txt")
    printed = run("teach", "news.txt", "--teacher", REAL, "-o", "news.ftag")
    assert "this will take about" in printed.notes
    assert re.search(f"Model +{REAL} .*Tokens a second", printed.out, re.DOTALL)
    student = fasttag.load("news.ftag")
    assert student.tag(["John", "Weber", "left", "Paris"]) == ["B-PER", "I-PER", "O", "B-LOC"]
    assert student.info()["training"]["teacher"] == REAL


def test_a_real_model_reads_a_long_sentence_in_8_bits():
    network = Network.pretrained(REAL)
    EncoderTeacher(network, 1).speed_up([text.split() for text in NEWS])
    assert not isinstance(network.body.bert.encoder.layer[0].output.dense, torch.nn.Linear)
    words = ["and", "then", "Maria", "flew", "to", "Paris", "\u200b", ","] * 90
    (found,) = network.label([words])
    assert found.labels["tags"][2::8] == ["B-PER"] * 90
    assert found.labels["tags"][5::8] == ["B-LOC"] * 90


def test_a_real_encoder_is_fine_tuned(tmp_path):
    words = [["the", food, "tasted", "good"] for food in WORDS["FOOD"].split()[:8]]
    labels = fasttag.Corpus.from_sentences(words[:4], [["O", "B-FOOD", "O", "O"]] * 4)
    fasttag.teach(words, labels=labels, encoder=REAL, checkpoint=tmp_path, threads=1, quiet=True)
    (answers,) = tmp_path.glob("*/answers.jsonl")
    assert fasttag.read(answers).labels() == [["O", "B-FOOD", "O", "O"]] * 4


def test_an_encoder_learns_the_corpus_types_as_bio(tiny):
    labelled = from_sentences([["New", "York", "won"]], [["B-LOC", "E-LOC", "O"]])
    assert course_for(labelled, tiny).labels() == {"tags": ["B-LOC", "I-LOC", "O"]}


def test_fine_tuning_resumes_to_the_same_weights(tiny, tmp_path, monkeypatch):
    def weights(folder, last_step=None):
        network = Network.untrained(course(tiny))
        steps = fine_tuning.steps_of(network, course(tiny))[:12]
        if last_step:
            steps[last_step] = None
        fine_tuning.fine_tune(network, course(tiny), steps, tmp_path / folder, print)
        return network.heads["pos"].weight

    monkeypatch.setattr(fine_tuning, "_SECONDS_PER_CHECKPOINT", 0)
    with pytest.raises(AttributeError):
        weights("stopped", last_step=7)
    assert (tmp_path / "stopped" / "checkpoint.pt").exists()
    assert torch.allclose(weights("stopped"), weights("whole"), atol=1e-6)


def test_a_teacher_of_bundled_models_has_several_tasks(tiny, tmp_path):
    words = [x.words for x in TAGGED]
    assert BundledTeacher(course(tiny), tmp_path).label(words * 2) == TAGGED * 2


def test_models_that_cannot_teach(tiny, tmp_path):
    def problem(teacher):
        with pytest.raises(fasttag.ModelError) as raised:
            fasttag.teach(NEWS, teacher=teacher, quiet=True)
        return str(raised.value)

    assert "does not label tokens" in problem(tiny)
    assert "is no folder" in problem(tmp_path / "absent")
    (tmp_path / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    config = {"model_type": "own", "auto_map": {"AutoConfig": "own.Config"}}
    (tmp_path / "config.json").write_text(json.dumps(config))
    assert "code of its own" in problem(tmp_path)
    assert not (tmp_path / "ran").exists()


class ChatServer(BaseHTTPRequestHandler):
    def do_POST(self):
        question = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        words = re.findall(r"\w+", question["messages"][0]["content"].partition("\n\n")[2])
        found = [{"type": x, "text": y} for x in WORDS for y in words if y in WORDS[x].split()]
        message = {"content": json.dumps({"entities": found})}
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps({"choices": [{"message": message}]}).encode())

    def log_message(self, *_):
        pass


def test_the_tutorial(tiny, tmp_path, monkeypatch, cli):
    """With the tiny encoder, since the usual one would take minutes."""
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "tutorial-teaching.md").read_text("utf-8")
    text = text.replace("-o kitchen.ftag\n", f"-o kitchen.ftag --encoder {tiny}\n")
    (page := tmp_path / "tutorial.md").write_text(text, "utf-8")
    manual.run_page(page, tmp_path)
    with HTTPServer(("127.0.0.1", 0), ChatServer) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("CHAT_URL", f"http://127.0.0.1:{server.server_port}/v1/chat/completions")
        monkeypatch.setenv("CHAT_MODEL", "any")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        exec((tmp_path / "ask_a_model.py").read_text(), {})
        server.shutdown()
    assert fasttag.evaluate(fasttag.load("from-a-model.ftag"), fasttag.read("dev.jsonl")).f1 > 0.99
