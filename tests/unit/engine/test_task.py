from ansible_collections.sgops.searchguard.plugins.module_utils._ansible.task import Operation, Task


def test_an_unexpected_exception_shows_its_place_and_not_its_text():
    def run(task):
        task.has_written = True
        int(task.params["password"][:-1])

    result = Operation(run).execute(Task({"password": "s3cret-word"}))
    assert result["failed"] and result["changed"]
    assert "ValueError in test_task.py:" in result["msg"] and "s3cret" not in str(result)
