dist_doc_DATA += docs/chip.md
dist_doc_DATA += docs/contributing.md
dist_doc_DATA += docs/converting.md
dist_doc_DATA += docs/formats.md
dist_doc_DATA += docs/library.md
dist_doc_DATA += docs/limits.md
dist_doc_DATA += docs/performance.md

dist_man_MANS += docs/smaf.1
