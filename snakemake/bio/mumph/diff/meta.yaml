name: mumph diff
description: Say what differs between two genomes.
authors:
  - The mumph authors
input:
  - index: the reference, which is one genome, as an index or a sequence file
  - query: one genome, plain or compressed; or the two haplotypes of one sample, which give only .tsv, .vcf and callable
  - mask: stretches of the reference to leave out, as BED (optional)
output:
  - results: files named .tsv for the summary, .vcf, .paf, .sam, .delta, .chain, .png, .svg or .html; any output but those below is one
  - rearrangements: a row for each rearrangement (optional)
  - callable: the stretches in which no variant means no difference, as BED (optional)
params:
  - name: the query's name (by default it is named by its file; two haplotypes need it)
  - extra: more options for mumph, as shell text (optional)
