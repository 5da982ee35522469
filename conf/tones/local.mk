tonesdir = $(pkgdatadir)/tones
built_tones = conf/tones/alarm.mmf conf/tones/call.mmf conf/tones/message.mmf
animated_tone = conf/tones/night-train.mmf
tones_DATA = $(built_tones) $(animated_tone)
EXTRA_DIST += $(built_tones:.mmf=.tune) conf/tones/tune-to-midi.awk
CLEANFILES += $(built_tones) $(built_tones:.mmf=.mid)
TESTS += tests/integration/test_tones.py
EXTRA_DIST += tests/integration/test_tones.py

animated_music = conf/tones/night-train-music.mmf
$(built_tones) $(animated_music): smaf$(EXEEXT) conf/tones/tune-to-midi.awk

.tune.mmf:
	$(AM_V_at)$(MKDIR_P) conf/tones
	$(AM_V_at)LC_ALL=C $(AWK) -f $(srcdir)/conf/tones/tune-to-midi.awk $< >$*.mid
	$(AM_V_GEN)$(SMAF_FOR_BUILD) convert --title "$$($(SED) -n 's/^title //p' $<)" \
		--artist $(PACKAGE) $*.mid $@

EXTRA_DIST += $(animated_music:.mmf=.tune) $(animated_tone:.mmf=.scene)
CLEANFILES += $(animated_tone) $(animated_music) $(animated_music:.mmf=.mid)
$(animated_tone): $(animated_music) $(animated_tone:.mmf=.scene) $(add_scene)
	$(AM_V_GEN)$(add_scene) $(srcdir)/$(animated_tone:.mmf=.scene) <$(animated_music) >$@.new && \
		mv $@.new $@
