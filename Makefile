PYTHON ?= python3
EXTRAS ?= test
BIN := .venv/bin
PYTEST := $(BIN)/pytest -q -n auto --dist worksteal
C_FILES := $(shell find firmware tests tools -name '*.[ch]' -o -name '*.cpp')
CORE_FILES := $(filter firmware/core/% firmware/include/%,$(C_FILES))

# Rebuilds the extension in the build folder $(1), with the CMake option $(2).
rebuild = $(BIN)/pip install -q --disable-pip-version-check --no-build-isolation --no-deps -e . \
	-C build-dir=build/$(1) -C cmake.define.$(2)

.PHONY: demo install test test-slow test-targets test-sanitized lint format bench clean

demo: install
	$(BIN)/cornu run parallel-compact --out out/demo

install: .venv/core.stamp

.venv/packages-$(EXTRAS).stamp: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q --upgrade 'pip>=23.1' scikit-build-core cmake cffi setuptools
	$(BIN)/pip install -q --no-build-isolation -e '.[$(EXTRAS)]'
	touch $@

.venv/core.stamp: .venv/packages-$(EXTRAS).stamp CMakeLists.txt $(CORE_FILES)
	$(call rebuild,core,CORNU_WERROR=$(if $(CI),ON,OFF))
	touch $@

test: install
	$(PYTEST) -m 'not slow and not targets'

test-slow: install
	$(PYTEST) -m 'slow and not targets'

test-targets: build/guest/vmlinuz
	$(MAKE) install EXTRAS=all,test,lint
	CORNU_WERROR=$(CI) $(PYTEST) -m 'targets and not wall_clock'
	CORNU_WERROR=$(CI) $(BIN)/pytest -q -m wall_clock

# Without it, the one test that boots a Linux guest is skipped.
build/guest/vmlinuz:
	-tools/guest_kernel.sh $(@D)

# A sanitizer ends the process, so its report must bypass pytest's capture to be seen.
test-sanitized: install
	rm .venv/core.stamp
	$(call rebuild,sanitized,CORNU_SANITIZE=ON)
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0 \
		$(PYTEST) --capture=sys -m 'not slow and not targets' tests/firmware

lint:
	$(MAKE) install EXTRAS=all,test,lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)
	$(BIN)/cppcheck -q -j2 --std=c99 --enable=warning,portability,performance --error-exitcode=1 \
		--inline-suppr -I firmware/include -I firmware/core firmware/core

format:
	$(BIN)/ruff check --fix-only -q
	$(BIN)/ruff format -q
	$(BIN)/clang-format -i $(C_FILES)

# docs/benchmarks.md lists the others, which take minutes each.
BENCHMARKS ?= control planning logs
bench: install
	cd tools && for name in $(BENCHMARKS); do ../$(BIN)/python -m benchmarks.$$name || exit 1; done

clean:
	rm -rf .venv build out
