"""Parts of messages to planners: labels for ids, weights, and rows of the exceptions table."""

import pandas as pd

from schemas.i18n import Phrase, encode_phrase
from solver.problem import GRAMS_PER_KG

ExceptionRow = dict[str, object]


def label(identifier: str, name: str) -> str:
    """Write a name with its id, as in Cá basa (FISH), or the id alone if there is no other name."""
    return f"{name} ({identifier})" if name and name != identifier else identifier


def labels(master: pd.DataFrame, id_column: str) -> dict[str, str]:
    """Return the label of each id in a master table."""
    return {id_: label(id_, name) for id_, name in zip(master[id_column], master["name"], strict=True)}


def kg(grams: float) -> float:
    return float(grams) / GRAMS_PER_KG


def about_kg(grams: float) -> float:
    """Convert grams to kg for a sentence: to one decimal, or exactly if it is less than a kg."""
    return kg(grams) if grams < GRAMS_PER_KG else round(kg(grams), 1)


def exception(kind: str, cause: str, message: Phrase, language: str, **columns: object) -> ExceptionRow:
    """Make a row of `schemas.outputs.EXCEPTIONS`, with its message both as text and as a stored phrase."""
    said = {"message": message.render(language), "message_phrase": encode_phrase(message)}
    return {"kind": kind, "cause": cause, **columns, **said}
