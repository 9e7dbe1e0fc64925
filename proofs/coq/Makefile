# Builds the LVCert library in place and audits it. Needs Coq 8.16 and Coquelicot
# (on Debian: apt-get install coq libcoq-coquelicot).

COQC ?= coqc
COQDEP ?= coqdep
SOURCES := $(filter-out Audit.v,$(sort $(wildcard *.v)))

# The standard library's axioms for the reals and for classical logic.
ALLOWED := ClassicalDedekindReals.sig_forall_dec ClassicalDedekindReals.sig_not_dec \
           FunctionalExtensionality.functional_extensionality_dep Classical_Prop.classic

.PHONY: audit clean
.DELETE_ON_ERROR:

# In Coq's listing, each assumption starts a line and its type is indented or follows it.
audit: assumptions.txt
	@awk -v allowed='$(ALLOWED)' ' \
	  BEGIN { split(allowed, names); for (i in names) ok[names[i]] = 1 } \
	  NR == 1 && $$0 == "Axioms:" { listed = 1; next } \
	  /^[^ ]/ && !($$1 in ok) { print "LVCert must not assume: " $$0; bad = 1 } \
	  END { exit bad || !listed }' $<
	@if grep -nwE 'Admitted|admit|Axioms?|Parameters?|Conjectures?' $(SOURCES); then \
	  echo 'LVCert must not admit or postulate anything'; exit 1; fi
	@echo "LVCert: $$(grep -c '^let' Audit.v) results proved from the axioms of the reals and classical logic"

# One term that mentions every result, so that none escapes `Print Assumptions`.
Audit.v: $(SOURCES) Makefile
	@awk 'BEGIN { print "From LVCert Require $(SOURCES:.v=)."; print "Definition every_result :=" } \
	  FNR == 1 { file = FILENAME; sub(/v$$/, "", file) } \
	  $$1 == "Module" { module = $$2 } \
	  $$1 == "End" && $$2 == module { module = "" } \
	  $$1 ~ /^(Theorem|Lemma|Corollary|Proposition|Fact|Remark|Example)$$/ \
	    { print "let result := @LVCert." file module $$2 " in" } \
	  END { print "tt."; print "Print Assumptions every_result." }' $(SOURCES) > $@

assumptions.txt: Audit.v $(SOURCES:.v=.vo)
	$(COQC) -Q . LVCert Audit.v > $@

%.vo: %.v
	$(COQC) -Q . LVCert $<

.depend: $(SOURCES)
	@$(COQDEP) -Q . LVCert $(SOURCES) > $@

clean:
	rm -f *.vo *.vok *.vos *.glob .*.aux .*.cache .depend Audit.v assumptions.txt

ifneq ($(MAKECMDGOALS),clean)
include .depend
endif
