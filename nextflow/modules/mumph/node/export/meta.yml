name: mumph_node_export
description: Write a root node's alignment
keywords:
  - alignment
  - progressive
  - genome
tools:
  - mumph:
      description: Exact maximal unique matches between genomes
      licence:
        - MIT
input:
  - - meta:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - names:
        type: list
        description: The genomes' names, in the order of the files; [] names each by its file
    - fastas:
        type: file
        description: FASTA or FASTQ files, plain or compressed, one for each genome
  - - meta2:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - node:
        type: file
        description: The node that holds all these genomes
output:
  maf:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.maf':
          type: file
          description: The alignment as MAF
          pattern: '*.maf'
  xmfa:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.xmfa':
          type: file
          description: The alignment as XMFA
          pattern: '*.xmfa'
  gfa:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.gfa':
          type: file
          description: The alignment as a GFA 1 graph
          pattern: '*.gfa'
  summary:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.tsv':
          type: file
          description: Summary of the alignment
          pattern: '*.tsv'
  picture:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.svg':
          type: file
          description: Picture of the alignment
          pattern: '*.svg'
  versions_mumph:
    - - ${task.process}:
          type: string
          description: The process
      - mumph:
          type: string
          description: The tool
      - mumph --version | cut -c7-:
          type: eval
          description: Its version
  vcf:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.vcf':
          type: file
          description: The SNPs against the reference, with a sample for each genome
          pattern: '*.vcf'
  snps:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - 'snps/*.fa':
          type: file
          description: The core columns that vary, as aligned FASTA
          pattern: 'snps/*.fa'
  snp_distances:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - 'snps/*.tsv':
          type: file
          description: The matrix of SNP distances
          pattern: 'snps/*.tsv'
  report:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.html':
          type: file
          description: One page on the core, the tree and the SNPs
          pattern: '*.html'
  clusters:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - 'clusters/*.tsv':
          type: file
          description: Each genome's cluster, and its nearest genomes
          pattern: 'clusters/*.tsv'
  node:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.node':
          type: file
          description: The alignment as a node, to which a later run can add genomes
          pattern: '*.node'
