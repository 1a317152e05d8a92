name: mumph_map
description: Align a query with an index, base by base
keywords:
  - alignment
  - paf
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
    - query:
        type: file
        description: One or more FASTA or FASTQ files, plain or compressed
  - - meta2:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - index:
        type: file
        description: An index, or a sequence file to index in memory
output:
  alignments:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.{paf,sam,delta,chain}':
          type: file
          description: The alignments, in the format that -f in ext.args names; PAF by default
          pattern: '*.{paf,sam,delta,chain}'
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
