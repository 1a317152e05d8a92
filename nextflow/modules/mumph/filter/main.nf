include { condaEnvironment ; containerImage ; formatIn ; prefixOf ; quote ; searchMemory } from '../functions'

def formatOf(args) {
    formatIn(args, ['paf', 'mummer']) ?: 'tsv'
}

process MUMPH_FILTER {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { searchMemory(index, query, task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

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
