import pytest

from tests.support.surveys import SURVEYS, is_valid, job_variables, shipped_survey

PLAYBOOKS = sorted(path.stem for path in SURVEYS.glob("*.json"))


@pytest.mark.parametrize("playbook", PLAYBOOKS)
def test_an_unanswered_question_leaves_the_templates_value(playbook):
    survey = shipped_survey(playbook)
    template = {question["variable"]: "the template's" for question in survey}
    answers = {question["variable"]: "typed" for question in survey if question["required"] and not question["default"]}
    assert job_variables(survey, template, answers) == template | answers


@pytest.mark.parametrize("playbook", PLAYBOOKS)
def test_a_launch_through_the_api_cannot_send_blank_text(playbook):
    assert [question["variable"] for question in shipped_survey(playbook) if is_valid(question, "")] == []


@pytest.mark.parametrize("playbook", ["apply", "check_drift"])
def test_a_survey_cannot_widen_a_prune(playbook):
    """Another folder would, too: what it lacks is pruned."""
    assert [question["variable"] for question in shipped_survey(playbook)] == ["searchguard_update_password"]
