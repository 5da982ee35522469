tonesdir = $(pkgdatadir)/tones
built_tones = conf/tones/alarm.mmf conf/tones/call.mmf conf/tones/message.mmf
tones_DATA = $(built_tones)
EXTRA_DIST += $(built_tones:.mmf=.tune) conf/tones/tune-to-midi.awk
CLEANFILES += $(built_tones) $(built_tones:.mmf=.mid)
TESTS += tests/integration/test_tones.py
EXTRA_DIST += tests/integration/test_tones.py

$(built_tones): smaf$(EXEEXT) conf/tones/tune-to-midi.awk

.tune.mmf:
	$(AM_V_at)$(MKDIR_P) conf/tones
	$(AM_V_at)LC_ALL=C $(AWK) -f $(srcdir)/conf/tones/tune-to-midi.awk $< >$*.mid
	$(AM_V_GEN)$(SMAF_FOR_BUILD) convert --title "$$($(SED) -n 's/^title //p' $<)" \
		--artist $(PACKAGE) $*.mid $@
