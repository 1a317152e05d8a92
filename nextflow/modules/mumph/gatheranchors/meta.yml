name: mumph_gatheranchors
description: Interleave one query's --per-genome anchors from several indexes, into the order of a single
  index
keywords:
  - anchors
  - gather
  - scatter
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
        description: The query. Its records that have anchors need names of their own
    - parts:
        type: file
        description: Its anchors as TSV with a header, from each index in the genomes' order
output:
  anchors:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.tsv':
          type: file
          description: The anchors, by query record, then genome, then position
          pattern: '*.tsv'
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
