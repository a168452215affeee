"""From an empty cluster to a working one, on servers of their own."""

import os
import shutil
from pathlib import Path

import pytest

from tests.support.fault_proxy import FaultProxy
from tests.support.lab import quick_hash, warned
from tests.support.launcher import EMPTY, launch, launch_pair, sgadmin
from tests.support.paths import ROOT
from tests.support.playbooks import local_hosts, run_playbook, write_playbook
from tests.support.server import ADMIN_CERT
from tests.support.states import state_of

needs = pytest.mark.needs
pytestmark = [needs("launched"), pytest.mark.one_way, pytest.mark.starts_servers]
ANN = ("ann", "anns-pw")
ALL_TYPES = ["tenants", "action_groups", "roles", "internal_users", "role_mappings", "blocks"]


def with_config(lab, source, folder):
    shutil.copytree(source, folder)
    shutil.copy(ROOT / f"tests/data/first/sg_config_{lab.target.generation}.yml", folder / "sg_config.yml")
    return str(folder)


def is_up(server):
    return server.request("GET", "/_searchguard/health").ok


@needs("v7")
def test_two_nodes_from_empty_to_new_settings(lab, tmp_path):
    wish = {"src": with_config(lab, ROOT / "tests/data/team", tmp_path / "sgconfig"), "include_config": True}
    settings = {**EMPTY, "searchguard.unsupported.restapi.allow_sgconfig_modification": False}
    with launch_pair(lab.target.name, settings) as nodes, FaultProxy(nodes[0]) as proxy:
        first, second = nodes
        here, there = lab.on(first), lab.on(second)
        result = here.task("sg_role", url=proxy.url, retries=2, name="r")
        assert "is not initialised" in result["msg"] and sum("health" in one.path for one in proxy.requests) == 3

        # A node that has not recovered its state sees no index either.
        proxy.rewrite = lambda request, text: text.replace('"blocks":{}', '"blocks":{"global":{"1":{}}}')
        assert "has no master" in here.task("sg_apply", url=proxy.url, retries=0, **wish)["msg"]
        proxy.rewrite = lambda request, text: text
        assert "include_config: true" in here.task("sg_apply", src=wish["src"], retries=0)["msg"]
        without_config = here.task("sg_apply", src=str(ROOT / "tests/data/team"), restore=True, retries=0)
        assert "cannot start without sg_config.yml" in without_config["msg"]
        assert "is not initialised" in here.task("sg_server_info", retries=0)["msg"]
        assert here.task("sg_apply", check=True, **wish)["settings"] == {"changed": ["sg_config"]}
        assert first.request("GET", "/searchguard").status_code == 404

        proxy.spoil("drop_before", times=99, when=lambda request: request.is_write and "/rolesmapping" in request.path)
        result = here.task("sg_apply", url=proxy.url, retries=0, **wish)
        assert result["failed"] and result["changed"] and not is_up(first)
        role = {"role": "sgops.searchguard.configure", **{f"searchguard_{key}": wish[key] for key in wish}}
        playbook = write_playbook(tmp_path, [], hosts="all", roles=[role])
        run_playbook(playbook, "-i", local_hosts(tmp_path, 2), environment=here.environment())
        assert "sales_emea" in here.witness.whoami(ANN)["sg_roles"] and there.witness.whoami(ANN)
        assert here.witness.entity("roles", "sales_auditor")["reserved"]
        here.is_ok("sg_apply", **wish)

        here.converges("sg_internal_user", name="ann", password="n3w-secret", reserved=True, allow_reserved=True)
        assert there.witness.whoami(("ann", "n3w-secret")) and not there.witness.whoami(ANN)
        there.converges("sg_settings", settings={"http": {"anonymous_auth_enabled": True}})
        assert here.witness.whoami(None)["user_name"] == "sg_anonymous"
        here.refuses("sg_settings", "dynamic.kibana.idnex", "Did you mean 'index'", settings={"kibana": {"idnex": "k"}})


@needs("v6")
def test_a_backup_restores_an_empty_cluster_after_two_bad_starts(lab, tmp_path):
    lab.use_admin_certificate()
    lab.changes("sg_apply", src=str(ROOT / "tests/data/team"), allow_reserved=True)
    lab.changes("sg_export", dest=str(tmp_path), include_hashes=True, types=[*ALL_TYPES[1:5], "sg_config"])
    wish = {"src": str(tmp_path), "include_config": True}
    config = tmp_path / "sg_config.yml"
    good = config.read_text()
    with launch(lab.target.name, EMPTY) as server, FaultProxy(server) as proxy:
        empty = lab.on(server)
        config.write_text(good.replace("type: basic", "type: org.example.Missing"))
        assert "none of its login methods works" in empty.task("sg_apply", **wish)["msg"]
        config.write_text(good)
        proxy.spoil("drop_before", times=99, when=lambda request: request.path.endswith("/api/cache"))
        assert empty.task("sg_apply", url=proxy.url, retries=0, **wish)["failed"] and not is_up(server)
        assert empty.task("sg_apply", **wish)["changed"] and empty.witness.whoami(ANN)
        empty.is_ok("sg_apply", **wish)
        assert state_of(empty) == state_of(lab)


@needs("v7")
def test_the_community_edition_takes_its_first_configuration(lab, tmp_path):
    wish = {"src": with_config(lab, ROOT / "tests/data/team", tmp_path / "sgconfig"), "include_config": True}
    wish["tenants"] = [{"name": "SGS_OURS"}]
    with launch(lab.target.name, {**EMPTY, "searchguard.enterprise_modules_enabled": False}) as server:
        free = lab.on(server)
        assert free.task("sg_apply", **wish)["changed"] and free.witness.whoami(ANN)
        assert "SGS_OURS" in free.witness.raw("tenants")
        free.is_ok("sg_apply", **wish)
        free.refuses("sg_internal_user", "cannot be told to reload", name="ann", password_hash=quick_hash("other"))


def folders_for_sgadmin(lab):
    """The plugin's own, and each in SG_TEST_CONFIGS whose name starts like the server's."""
    yield from lab.server.home.glob("plugins/*/sgconfig")
    if os.environ.get("SG_TEST_CONFIGS"):
        yield from sorted(Path(os.environ["SG_TEST_CONFIGS"]).glob(f"{lab.target.name[:3]}-*"))


def test_sgadmin_initialises_the_same_cluster(lab, tmp_path):
    for source in folders_for_sgadmin(lab):
        folder = tmp_path / source.name
        if (source / "sg_config.yml").exists():
            shutil.copytree(source, folder)
        else:
            with_config(lab, source, folder)
        if lab.task("sg_validate", src=str(folder), release=str(lab.target.generation))["failed"]:
            assert source.name != "sgconfig"
            print(f"{source.name}: refused")
            continue
        with launch(lab.target.name, EMPTY) as server:
            fresh = lab.on(server)
            result = fresh.task("sg_apply", login=ADMIN_CERT, src=str(folder), include_config=True)
            assert result["changed"] and not result["failed"], result
            assert not warned(result, "sg_config:")
            ours = state_of(fresh)
            # It overwrites every document, and wants a file for each.
            fresh.task("sg_export", dest=str(tmp_path / "empty"))
            for file in (tmp_path / "empty").iterdir():
                if not (folder / file.name).exists():
                    shutil.copy(file, folder)
            sgadmin(server, "-cd", folder)
            assert ours == state_of(fresh), source.name
            fresh.is_ok("sg_apply", src=str(folder), include_config=True, allow_reserved=True)
            print(f"{source.name}: equal")
