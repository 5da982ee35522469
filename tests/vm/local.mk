# `make check-vm` runs these tests on a real kernel under QEMU. PYTEST_FLAGS='-k NAME' picks some.
vm_programs = tests/vm/handset tests/vm/idle tests/vm/keyboard
EXTRA_PROGRAMS += $(vm_programs)
CLEANFILES += $(vm_programs)
tests_vm_handset_LDADD =
tests_vm_keyboard_LDADD = $(ALSA_LIBS)
# It starts before the host's libraries are in place.
tests_vm_idle_CFLAGS = $(WARNING_CFLAGS)
tests_vm_idle_LDFLAGS = -all-static
tests_vm_idle_LDADD =

EXTRA_DIST += tests/vm/agent tests/vm/conftest.py tests/vm/functions.sh tests/vm/init \
	tests/vm/kernel.py tests/vm/listening.py tests/vm/machine.py tests/vm/messages.py \
	tests/vm/latency.py tests/vm/test_devices.py tests/vm/test_live.py tests/vm/test_ports.py \
	tests/vm/test_realtime.py tests/vm/test_systemd.py

vm_python = SMAF_BUILD_DIR='$(abs_top_builddir)' PYTHONPATH='$(abs_top_srcdir)/tests/support' \
	$(PYTHON) -B

.PHONY: check-vm bench-latency
check-vm: all $(vm_programs) tests/support/audio-guard.la tests/support/unruly-helper
	$(vm_python) -m pytest -v -p no:cacheprovider $(srcdir)/tests/vm $(PYTEST_FLAGS)

bench-latency: all $(vm_programs) tests/support/audio-guard.la
	@$(vm_python) $(srcdir)/tests/vm/latency.py

distclean-local: distclean-vm
.PHONY: distclean-vm
distclean-vm:
	rm -rf tests/vm/kernel
