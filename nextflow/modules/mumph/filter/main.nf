include { basesIn ; memoryFor ; prefixOf ; quote } from '../functions'

def formatOf(args) {
    ['paf', 'mummer'].find { format -> args =~ '(^| )(-f|--format)[= ]*' + format } ?: 'tsv'
}

process MUMPH_FILTER {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { memoryFor(2 * index.size() + 8 * Math.min(basesIn(query), 500_000_000L), task) }
    conda "${moduleDir}/environment.yml"

    input:
    tuple val(meta), path(query, stageAs: 'query/?/*', arity: '1..*')
    tuple val(meta2), path(index, stageAs: 'index/*')

    output:
    tuple val(meta), path('*.{tsv,paf,mummer}'), emit: anchors
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    def format = formatOf(args)
    """
    mumph -x ${quote(index)} -t ${task.cpus} ${args} -o ${prefix}.${format} ${quote(query)}
    """

    stub:
    def prefix = prefixOf(task, meta)
    def format = formatOf(task.ext.args ?: '')
    """
    touch ${prefix}.${format}
    """
}
