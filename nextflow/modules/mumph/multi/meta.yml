name: mumph_multi
description: Find the maximal unique matches that many genomes share
keywords:
  - mum
  - pangenome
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
output:
  mums:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.{tsv,mums}':
          type: file
          description: The multi-MUMs, as TSV, or in Mumemto's format if ext.args has -f mums
          pattern: '*.{tsv,mums}'
  lengths:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.lengths':
          type: file
          description: The genomes' lengths, which go with Mumemto's format
          pattern: '*.lengths'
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
