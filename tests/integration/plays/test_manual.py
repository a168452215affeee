"""The manual says what happens."""

import re
import shutil
import subprocess

import pytest

from tests.support.launcher import EMPTY, launch
from tests.support.paths import ROOT, ansible_environment

BLOCK = re.compile(r"(?P<before>(?:[^\n]+\n)+)\n```(?P<language>\w+)\n(?P<text>.*?)```\n", re.DOTALL)


def writing(path, text):
    return f"mkdir -p $(dirname {path}) && cat > {path} <<'END'\n{text}END\n"


@pytest.mark.needs("launched", "v7")
@pytest.mark.one_way
@pytest.mark.starts_servers
def test_the_walk_through(lab, tmp_path):
    blocks = list(BLOCK.finditer((ROOT / "docs/walk-through.md").read_text()))
    review, refusal = (block["text"].strip() for block in blocks if block["language"] == "text")
    with launch(lab.target.name, EMPTY) as server:
        script = "".join(
            writing(re.match(r"`(\S+)`", block["before"])[1], block["text"])
            if block["language"] == "yaml"
            else block["text"].replace("https://es1:9200", server.url)
            for block in blocks
            if block["language"] != "text"
        )
        folder = tmp_path / "project"
        (folder / "files").mkdir(parents=True)
        pki = server.pki
        for source, name in ((pki.ca, "root-ca.pem"), (pki.admin_cert, "admin.pem"), (pki.admin_key, "admin.key")):
            shutil.copy(source, folder / "files" / name)
        (folder / ".vault-password").write_text("any")
        identity = {f"GIT_{who}_{what}": "test" for who in ("AUTHOR", "COMMITTER") for what in ("NAME", "EMAIL")}

        def run(commands):
            environment = ansible_environment(HOME=str(tmp_path), **identity)
            options = {"cwd": folder, "env": environment, "stdin": subprocess.DEVNULL, "text": True}
            done = subprocess.run(["bash", "-ec", commands], capture_output=True, check=False, **options)
            return done.returncode, done.stdout + done.stderr

        status, output = run(script)
        assert status == 0 and review in output, output
        witness = lab.on(server).witness
        assert "SGS_ALL_ACCESS" in witness.whoami(("admin", "choose-your-own"))["sg_roles"]
        assert witness.entity("roles", "sales")["index_permissions"][0]["index_patterns"] == ["orders-*", "returns-*"]
        assert "returns" not in next(tmp_path.glob("backups/*/sg_roles.yml")).read_text()

        setting = f"export ANSIBLE_VAULT_PASSWORD_FILE=.vault-password SEARCHGUARD_URL={server.url}\n"
        witness.plant("roles", {"by_hand": {"cluster_permissions": ["a:a"]}})
        lab.on(server).plant_user("eve", "eves-pw")
        status, output = run(f"{setting}ansible-playbook drift.yml")
        assert status != 0 and "deleted 1 role: 'by_hand'" in output and "deleted 1 internal user: 'eve'" in output
        status, output = run(
            f"{setting}sed -i \"s/returns-\\*/'*'/\" sgconfig/sg_roles.yml; ansible-playbook site.yml -C"
        )
        assert status != 0 and refusal in output


def test_every_message_in_the_troubleshooting_page_exists():
    source = re.sub(r'"\s+f?"', "", "".join(path.read_text() for path in ROOT.glob("plugins/**/*.py")))
    messages = re.findall(r"^\| (?:… )?`([^`]+)`", (ROOT / "docs/troubleshooting.md").read_text(), re.MULTILINE)
    assert len(messages) > 15 and [message for message in messages if message not in source] == []


def test_every_link_between_the_pages_leads_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("roles/*/README.md")]:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            text = (page.parent / target if target else page).read_text()
            headings = [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in re.findall(r"#+ (.*)", text)]
            assert not anchor or anchor in headings, f"{page.name}: {target}#{anchor}"
