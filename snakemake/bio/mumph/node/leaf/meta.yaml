name: mumph node leaf
description: Make a genome into a leaf node.
authors:
  - The mumph authors
input:
  - genome: a FASTA or FASTQ file
output:
  - node: the node
params:
  - name: the genome's name (optional; by default it is named by its file)
  - extra: more options for mumph, as shell text (optional)
