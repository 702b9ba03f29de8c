"""The small parts that messages to planners are made of."""

import pandas as pd

from schemas.i18n import Phrase, encode_phrase
from solver.problem import GRAMS_PER_KG

ExceptionRow = dict[str, object]


def label(identifier: str, name: str) -> str:
    return f"{name} ({identifier})" if name and name != identifier else identifier


def labels(master: pd.DataFrame, id_column: str) -> dict[str, str]:
    return {id_: label(id_, name) for id_, name in zip(master[id_column], master["name"], strict=True)}


def kg(grams: float) -> float:
    return float(grams) / GRAMS_PER_KG


def about_kg(grams: float) -> float:
    """For a sentence. Grams matter only where there is less than a kg."""
    return kg(grams) if grams < GRAMS_PER_KG else round(kg(grams), 1)


def exception(kind: str, cause: str, message: Phrase, language: str, **columns: object) -> ExceptionRow:
    """Make a row of `schemas.outputs.EXCEPTIONS`, with its message both as text and as a stored phrase."""
    said = {"message": message.render(language), "message_phrase": encode_phrase(message)}
    return {"kind": kind, "cause": cause, **columns, **said}
