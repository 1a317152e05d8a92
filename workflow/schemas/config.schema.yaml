$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's settings
type: object
additionalProperties: false
properties:
  samples:
    description: 'The genomes: a sheet with the columns sample and fasta'
    type: string
  tree:
    description: A guide tree as Newick; without it one is computed
    type: string
  dist_parts:
    description: The number of distance jobs; by default it follows the genomes' size
    type: integer
    minimum: 1
  min_job_size:
    description: Merges of fewer bytes than this are grouped; 0 groups only chains
    type: integer
    minimum: 0
  queries:
    description: A sheet of query files; selects anchors instead of an alignment
    type: string
  index:
    description: A finished index, in place of the sheet of genomes
    type: string
  indexes:
    description: Split the genomes over up to this many indexes; needs per_genome
    type: integer
    minimum: 1
    default: 1
  min_length:
    description: The shortest match to report
    type: integer
    minimum: 1
    default: 20
  mode:
    description: Which maximal matches to report
    type: string
    enum:
      - mum
      - mumref
      - mem
      - maxmatch
    default: mum
  strand:
    description: The query strands to search
    type: string
    enum:
      - both
      - forward
      - reverse
    default: both
  per_genome:
    description: Judge each genome as if it were the only one in the index
    type: boolean
    default: false
  whole_query:
    description: Count "once in the query" over all records of a file
    type: boolean
    default: false
  across_strands:
    description: Also drop a match whose reverse complement occurs
    type: boolean
    default: false
  max_occurrences:
    description: In mode maxmatch, leave out matches that occur more often
    type: integer
    minimum: 1
  format:
    description: The format of the anchors
    type: string
    enum:
      - tsv
      - paf
    default: tsv
  plots:
    description: Draw a dot plot for each query
    type: boolean
    default: false
  container:
    description: The image for --sdm apptainer
    type: string
  threads:
    description: Threads for each job that can use several
    type: integer
    minimum: 1
    default: 4
  max_mem_mb:
    description: The most memory that a job may ask for, in MB
    type: integer
    minimum: 1
  retries:
    description: How often a failed job runs again, each time with twice the memory
    type: integer
    minimum: 0
    default: 2
