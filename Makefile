# `make help` lists the targets. The first use of any of them builds .venv.

# Many people export a DATA or a PROFILE for other work, so only one of our values is taken from there.
unless_foreign = $(if $(filter environment,$(origin $(1))),$(filter $(2),$($(1))),$($(1)))
PROFILE := $(or $(call unless_foreign,PROFILE,check demo quick standard paper),check)
DATA := $(or $(call unless_foreign,DATA,real synthetic),real)
VENV ?= .venv
PYTHON ?= python3

PPGREF = $(VENV)/bin/ppgref
INSTALL = $(VENV)/bin/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
NEW_ENOUGH = -c 'import sys; sys.exit(sys.version_info < (3, 11))'
option = $(if $(2),--$(1) "$(2)")
OPTIONS = $(strip --profile $(PROFILE) --data $(DATA) $(call option,seed,$(SEED)) \
	$(call option,workers,$(WORKERS)) $(call option,scheduler,$(SCHEDULER)) \
	$(call option,cohort,$(COHORT)) $(call option,pj-per-mac,$(PJ_PER_MAC)) \
	$(if $(filter command,$(origin MODEL)),$(call option,model,$(MODEL))) \
	$(if $(filter command,$(origin SET)),$(foreach change,$(SET),--set "$(change)")))

REGISTRY = $(firstword $(wildcard $(VENV)/bin/python) $(PYTHON)) -B -m experiments.registry
TABLES := $(filter-out demo,$(shell $(REGISTRY)))
NEEDING_EXTRAS := $(shell $(REGISTRY) --needing-extras)

.PHONY: help install extras demo test test-slow lint report record fits results data \
	tracker-weights ppnet-weights lowpower-weights cornet-weights $(TABLES)

help: $(VENV)/.installed
	@echo "make demo | test | test-slow | lint | report | bench | record | fits | results | data | install | extras"
	@echo "make tracker-weights | ppnet-weights | lowpower-weights | cornet-weights"
	@echo "make TABLE [PROFILE=check|quick|standard|paper] [DATA=synthetic] [SEED=n] [WORKERS=n]"
	@echo "           [SCHEDULER=tcp://host:port] [COHORT=folder] [PJ_PER_MAC=x] [SET='name=value ...']"
	@echo "           [MODEL=mine.py:build]"
	@$(PPGREF) table

$(VENV)/.installed: setup.cfg constraints.txt
	@$(PYTHON) $(NEW_ENOUGH) || { \
		echo "ppgref needs Python 3.11 or later; name one, as in: make PYTHON=python3.12" >&2; exit 2; }
	@if [ -x $(VENV)/bin/python ] && ! $(VENV)/bin/python $(NEW_ENOUGH); then \
		echo "$(VENV) was made with too old a Python; delete it, and run make again." >&2; exit 2; fi
	@echo "Installing into $(VENV); this takes a few minutes, once."
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) -e .
	@touch $@

$(VENV)/.extras: $(VENV)/.installed
	$(INSTALL) -e ".[dev,dask,jax,export,firmware,formats,baselines]"
	@touch $@

install: $(VENV)/.installed
extras: $(VENV)/.extras

$(TABLES): $(VENV)/.installed $(if $(SCHEDULER),$(VENV)/.extras)
	$(PPGREF) table $@ $(OPTIONS)

$(NEEDING_EXTRAS): $(VENV)/.extras

demo: $(VENV)/.installed
	$(PPGREF) table demo --profile demo --data synthetic

report: $(VENV)/.installed
	$(PPGREF) report $(call option,from,$(FROM))

record: $(VENV)/.installed
	$(PPGREF) record $(TARGETS)

fits: $(VENV)/.installed
	$(PPGREF) record --fits $(TARGETS) $(call option,workers,$(WORKERS)) \
		$(call option,scheduler,$(SCHEDULER))

results: $(VENV)/.installed
	$(PPGREF) record --rebuild $(TARGETS)

data: $(VENV)/.installed
	$(PPGREF) data $(or $(SETS),spc2015 bidmc bami wrist galaxyppg)

tracker-weights: $(VENV)/.installed
	$(PPGREF) retrain tracker --profile standard -o hr_tracker/tracker.model

ppnet-weights: PROFILE = standard
ppnet-weights: $(VENV)/.installed
	$(PPGREF) retrain ppnet --profile $(PROFILE) -o ppnet/ppnet.model

lowpower-weights: PROFILE = standard
lowpower-weights: $(VENV)/.installed
	$(PPGREF) retrain lowpower --profile $(PROFILE) -o lowpower_hr/lowpower.model

cornet-weights: $(VENV)/.installed
	$(PPGREF) retrain cornet --profile standard -o cornet/pretraining/pretrained.model

test: $(VENV)/.extras
	$(VENV)/bin/pytest -n 2 --dist loadfile -m "not slow"

test-slow: $(VENV)/.extras
	$(VENV)/bin/pytest -n 2 --dist loadfile -m slow

lint: $(VENV)/.extras
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports
