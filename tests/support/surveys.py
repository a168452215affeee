"""How AWX 24 makes a job's variables from its template, its survey and the launch form."""

import json

from tests.support.paths import ROOT

SURVEYS = ROOT / "extensions/awx/surveys"


def shipped_survey(playbook):
    return json.loads((SURVEYS / f"{playbook}.json").read_text())["spec"]


def job_variables(survey, template, answers):
    """The template's variables, under each default that is a valid answer, under what the form sends."""
    questions = {question["variable"]: question for question in survey}
    assert answers.keys() <= questions.keys()
    defaults = {name: question["default"] for name, question in questions.items() if "default" in question}
    # The form starts out with the defaults, and sends no field that is blank.
    form = {name: _in_the_form(questions[name], default) for name, default in defaults.items()} | answers
    sent = {name: value for name, value in form.items() if value not in ("", [])}
    for name, question in questions.items():
        assert is_valid(question, sent[name]) if name in sent else not question["required"], f"AWX refuses {name}"
    return template | {name: value for name, value in defaults.items() if is_valid(questions[name], value)} | sent


def is_valid(question, value):
    if question["type"] == "multiselect":
        return isinstance(value, list) and set(value) <= set(question["choices"])
    if question["type"] == "multiplechoice":
        return value in question["choices"]
    return isinstance(value, str) and question.get("min", 0) <= len(value) <= question.get("max", len(value))


def _in_the_form(question, default):
    return default.splitlines() if question["type"] == "multiselect" else default
