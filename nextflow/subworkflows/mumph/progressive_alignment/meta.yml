name: progressive_alignment
description: Align genomes along a guide tree, with its subtrees as parallel jobs
keywords:
  - alignment
  - progressive
  - genome
components:
  - mumph/dist
  - mumph/gatherdist
  - mumph/tree
  - mumph/node/plan
  - mumph/node/pair
  - mumph/node/join
  - mumph/node/export
input:
  - genomes:
      description: "A channel of one item: [ meta, names, fastas ], with a name for each file"
  - given_tree:
      description: A Newick file, or [] to compute the guide tree
  - dist_parts:
      description: The number of distance jobs, or [] to choose by the genomes' size
output:
  - maf:
      description: "[ meta, the alignment as MAF ]"
  - xmfa:
      description: "[ meta, the alignment as XMFA ]"
  - gfa:
      description: "[ meta, the alignment as GFA 1 ]"
  - summary:
      description: "[ meta, its summary as TSV ]"
  - picture:
      description: "[ meta, its picture as SVG ]"
  - distances:
      description: "[ meta, the distance matrix ], or nothing if the tree was given"
  - tree:
      description: "[ meta, the guide tree ]"
  - versions_mumph:
      description: "[ process, 'mumph', version ]"
  - vcf:
      description: "[ meta, its SNPs against the first genome ]"
  - snps:
      description: "[ meta, the core columns that vary, as FASTA ]"
  - snp_distances:
      description: "[ meta, the matrix of SNP distances ]"
  - report:
      description: "[ meta, its HTML page ]"
  - clusters:
      description: "[ meta, each genome's cluster and nearest genomes ]"
  - node:
      description: "[ meta, the alignment as a node, to which MUMPH_ALIGN can add genomes ]"
