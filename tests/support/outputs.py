"""What a model of any kind, or a wrapper or result of one, says about a fixed input, as a flat list."""

import fasttag
from fasttag.morphology.analysis import Morphology
from fasttag.tokenizing.learned_tokenizer import LearnedTokenizer

WORDS = ["The", "fish", "runs", "a", "blorf", "old", "dog", "$", "5", "."]
TEXT = "我們去北京。\nThe old dog paid $5."
TREEBANK_TEXT = "Ana ama os sapos nos barcos. Rui nos olha! Dr. Ivo cantalhe 2 000 muros do lobo."


def output_of(model):
    if isinstance(model, fasttag.Tagger):
        words = [[word] for word in WORDS] if model.info().get("template", True) is None else WORDS
        if hasattr(model, "tag_with_confidence"):
            return [
                x
                for label, share in model.tag_with_confidence(words)
                for x in (label, round(share, 4))
            ]
        return model.tag(words)
    if isinstance(model, fasttag.LanguageModel):
        return [round(model.score(WORDS), 4)]
    if isinstance(model, fasttag.Pinyin):
        return [model.convert("womenqubeijing")]
    if isinstance(model, Morphology):
        model = fasttag.Pipeline(morphology=model)
    if isinstance(model, LearnedTokenizer):
        return model.cut(TREEBANK_TEXT)
    if isinstance(model, fasttag.Pipeline) and model.morphology:
        document = model(TREEBANK_TEXT)
        tokens = [f"{x.text}/{x.tags}/{x.lemma}/{x.feats}" for x in document]
        return [*tokens, *map(len, document.sentences), *(x.text for x in document.entities)]
    if isinstance(model, fasttag.Pipeline):
        return [f"{x.text}/{x.tag}" for x in model(TEXT)] + [x.text for x in model(TEXT).entities]
    if isinstance(model, fasttag.Corpus):
        return [x for row in model.words() + model.labels() for x in row]
    if isinstance(model, fasttag.Document):
        entities = [x for entity in model.entities for x in entity]
        return [model.text, *output_of(model.tokens), *map(len, model.sentences), *entities]
    if isinstance(model, fasttag.Token):
        return f"{model!r}/{model.lemma}/{model.feats}"
    if isinstance(model, list):
        return [output_of(x) if isinstance(x, fasttag.Token) else repr(x) for x in model]
    if hasattr(model, "tag_sents"):
        return [label for _, label in model.tag(WORDS)]
    if hasattr(model, "predict_single"):
        return model.predict_single([[word] for word in WORDS])
    return model.cut(TEXT)
