name: mumph diff
description: Say what differs between two genomes.
authors:
  - The mumph authors
input:
  - index: the reference, which is one genome, as an index or a sequence file
  - query: one genome, plain or compressed
output:
  - results: files named .tsv for the summary, .vcf, .paf, .sam, .delta, .chain, .png, .svg or .html; any output but the next is one
  - rearrangements: a row for each rearrangement (optional)
params:
  - name: the query's name (optional; by default it is named by its file)
  - extra: more options for mumph, as shell text (optional)
