name: mumph_extract
description: Write genomes or regions of an index as FASTA
keywords:
  - fasta
  - regions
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
    - bed:
        type: file
        description: Regions as BED, or [] for the regions or the --genomes of ext.args
  - - meta2:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - index:
        type: file
        description: An index, or a sequence file
output:
  fasta:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.fa':
          type: file
          description: The sequences
          pattern: '*.fa'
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
