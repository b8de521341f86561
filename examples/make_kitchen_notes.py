"""Writes made-up kitchen notes for the tutorial on teaching: some with labels, and many without."""

import json
import random
import re
from pathlib import Path

WORDS = {
    "FOOD": """almonds apples apricots bacon barley basil beans beef beetroot bread broccoli butter
        cabbage carrots celery cheese cherries chicken chickpeas chives chocolate cinnamon cod
        cream cucumbers dates dill eggs fennel figs flour garlic ginger grapes ham hazelnuts
        herring honey lamb leeks lemons lentils lettuce mackerel mangoes milk mint mushrooms
        mussels mustard noodles oats olives onions oranges parsley pasta peaches peanuts pears
        peas plums pork potatoes prawns radishes raisins rhubarb rice salmon sausages spinach
        sugar thyme tomatoes trout tuna turnips vinegar walnuts yoghurt""",
    "TOOL": """blender bottles bowls brushes chopsticks cleaver colander corkscrew cups forks
        funnel glasses grater griddle jars jugs kettle knives ladle lids mixer mugs pans peeler
        plates pots saucepan saucers scales scissors sieve skewers skillet spatula spoons steamer
        strainer teapot thermometer timer toaster tongs trays whisk wok""",
}
SENTENCES = [
    "Put the ANY next to the ANY.",
    "We could not find the ANY this morning.",
    "Someone left the ANY by the window.",
    "Bring the ANY and the ANY from the cellar.",
    "I forgot to wash the ANY.",
    "The cook asked for the ANY again.",
    "Keep the ANY away from the ANY.",
    "Use the TOOL for the FOOD.",
    "The guests ate all of the FOOD.",
    "We broke the TOOL last night.",
]
chance = random.Random(0)


def note() -> dict[str, object]:
    text, entities = chance.choice(SENTENCES), []
    while gap := re.search("ANY|FOOD|TOOL", text):
        kind = chance.choice(list(WORDS)) if gap[0] == "ANY" else gap[0]
        word = chance.choice(WORDS[kind].split())
        text = text[: gap.start()] + word + text[gap.end() :]
        entities.append([gap.start(), gap.start() + len(word), kind])
    return {"text": text, "label": entities}


if __name__ == "__main__":
    for name in ("labelled", "dev"):
        Path(f"{name}.jsonl").write_text("".join(json.dumps(note()) + "\n" for _ in range(200)))
    Path("notes").mkdir(exist_ok=True)
    for number in range(20):
        text = " ".join(str(note()["text"]) for _ in range(100))
        Path(f"notes/{number:02}.txt").write_text(text + "\n")
