PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
COLLECTIONS := $(CURDIR)/.build/collections
COLLECTION := $(COLLECTIONS)/ansible_collections/sgops/searchguard
LINKED := galaxy.yml README.md requirements.txt meta plugins roles playbooks extensions

export PATH := $(BIN):$(PATH)
export ANSIBLE_COLLECTIONS_PATH := $(COLLECTIONS)
export PYTHONPATH := $(COLLECTIONS)
# ansible-core 2.19 imports a part of cryptography that warns about it at every start.
export PYTHONWARNINGS := ignore:DSA is deprecated
# Many containers set this. The libraries are installed uncompiled, so Ansible would be compiled anew at every start.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-all quick static lint pytest cores soak awx bench replay docs clean

demo: .venv/demo.stamp $(COLLECTION)
	@python -m tools.demo

# Side by side, since each of the three spends a part of its time waiting.
test: .venv/bin/python $(COLLECTION)
	@$(MAKE) --no-print-directory --jobs 3 --keep-going --output-sync=target pytest cores lint

test-all: export SG_TEST_ALL = 1
test-all: test

quick: static
	SG_TEST_QUICK=1 SG_TEST_SERVERS=standin-flx4 pytest -q -n 2 --ignore tests/unit/support \
		tests/unit tests/promises tests/integration/entities tests/integration/settings

static: .venv/dev.stamp $(COLLECTION)
	ruff check .
	ruff format --check .
	mypy -p ansible_collections.sgops.searchguard.plugins -p tools
	lint-imports --no-cache --no-logo

lint: static
	nice python -m tools.sanity
	python -m tools.reference --check
	antsibull-changelog lint
	antsibull-changelog lint-changelog-yaml changelogs/changelog.yaml
	nice ansible-lint --offline roles playbooks examples extensions/molecule meta galaxy.yml

pytest: .venv/dev.stamp $(COLLECTION)
	pytest -n 3 --dist loadgroup --no-loadscope-reorder $(ARGS)

cores: .venv/bin/python $(COLLECTION)
	python -m tools.other_cores

soak: .venv/dev.stamp $(COLLECTION)
	pytest -s tests/soak $(ARGS)

awx: .venv/dev.stamp $(COLLECTION)
	pytest tests/awx $(ARGS)

docs: .venv/dev.stamp $(COLLECTION)
	python -m tools.reference
	antsibull-changelog generate

bench: .venv/dev.stamp $(COLLECTION)
	@python -m tools.bench $(ARGS)

replay: .venv/dev.stamp $(COLLECTION)
	@python -m tools.replay $(ARGS)

clean:
	rm -rf .venv .build

.venv/bin/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo "Python 3.11 or later is needed: install it, or name it with PYTHON=." >&2; exit 1; }
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/demo.stamp: requirements.txt requirements-demo.txt | .venv/bin/python
	$(BIN)/pip install --quiet --no-compile -r requirements-demo.txt
	@touch $@

.venv/dev.stamp: .venv/demo.stamp requirements-dev.txt
	$(BIN)/pip install --quiet --no-compile -r requirements-dev.txt
	@touch $@

# Ansible finds a collection only under ansible_collections/NAMESPACE/NAME.
$(COLLECTION):
	@mkdir -p $@
	@for part in $(LINKED); do ln -s ../../../../../$$part $@/$$part; done
