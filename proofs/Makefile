# Checks every proof, and fails if a statement rests on any assumption. Needs Coq 8.16.
COQ = -Q . Boundcheck
SOURCES = $(wildcard *.v)
THEOREMS = $(shell sed -n 's/^Theorem \([A-Za-z0-9_]*\).*/\1/p' Statements.v)

.PHONY: closed clean
closed: $(SOURCES:.v=.vo)
	@for name in $(THEOREMS); do echo "Print Assumptions $$name."; done \
	  | coqtop -q $(COQ) -ri Boundcheck.Statements 2>&1 \
	  | grep -c 'Closed under the global context' | grep -qx $(words $(THEOREMS)) \
	  || { echo "a statement rests on an assumption"; exit 1; }
	@echo "$(words $(THEOREMS)) statements are closed under the global context"

%.vo: %.v
	coqc -q $(COQ) $<

.depends: $(SOURCES)
	coqdep $(COQ) $(SOURCES) > $@

clean:
	rm -f *.vo *.vok *.vos *.glob .*.aux .*.cache .depends

include .depends
