# Checks on real files, which the project cannot ship.
EXTRA_DIST += tests/corpus/test_corpus.py tests/corpus/test_player.py

.PHONY: check-corpus
check-corpus: all
	@test -f "$$SMAF_CORPUS/index.tsv" || { echo 'set SMAF_CORPUS to a folder with an index.tsv'; exit 1; }
	$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B -m pytest -q -p no:cacheprovider $(srcdir)/tests/corpus
