name: mumph_diff
description: Say what differs between two genomes
keywords:
  - variants
  - identity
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
        description: One genome, plain or compressed. The outputs call it by ext.prefix or meta.id. Two files are the haplotypes of that sample, and give only the summary, the VCF and the callable stretches
  - - meta2:
        type: map
        description: Groovy map with the item's details, such as [ id:'test' ]
    - reference:
        type: file
        description: One genome, as an index or a sequence file; or a list of that and a BED file of stretches to mask
output:
  summary:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.tsv':
          type: file
          description: The identity, and the numbers of variants and rearrangements
          pattern: '*.tsv'
  vcf:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.vcf':
          type: file
          description: The SNPs and indels
          pattern: '*.vcf'
  alignments:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.paf':
          type: file
          description: The alignments behind them
          pattern: '*.paf'
  rearrangements:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - 'rearrangements/*.tsv':
          type: file
          description: A row for each rearrangement
          pattern: 'rearrangements/*.tsv'
  report:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.html':
          type: file
          description: One page on all of these
          pattern: '*.html'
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
  callable:
    - - meta:
          type: map
          description: Groovy map with the item's details, such as [ id:'test' ]
      - '*.bed':
          type: file
          description: The reference's stretches in which no variant means no difference
          pattern: '*.bed'
