name: aligned_queries
description: Align many query files with one index, or compare each with one genome
keywords:
  - alignment
  - variants
  - scatter
components:
  - mumph/index
  - mumph/map
  - mumph/diff
input:
  - references:
      description: "A channel of one item: [ meta, names, fastas ]; empty if the index is given"
  - given_index:
      description: An index file, or [] to build one
  - queries:
      description: A list of [ meta, fasta ] with distinct ids, in the order of the result; or a channel of that one list
  - command:
      description: "'map' or 'diff', or [ name: 'diff', mask: a BED file ]"
output:
  - gathered:
      description: One file for all queries, with the summaries of diff or the PAF of map; nothing for map's other formats
  - alignments:
      description: "[ meta, alignments ] for each query"
  - vcf:
      description: "[ meta, variants ] for each query of diff"
  - index:
      description: "[ meta, index ]"
  - versions_mumph:
      description: "[ process, 'mumph', version ]"
  - callable:
      description: "[ meta, the callable stretches ] for each query of diff"
