include { condaEnvironment ; containerImage ; formatIn ; prefixOf ; quote ; searchMemory } from '../functions'

def formatOf(task) {
    formatIn(task.ext.args ?: '', ['sam', 'delta', 'chain']) ?: 'paf'
}

process MUMPH_MAP {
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
    tuple val(meta), path('*.{paf,sam,delta,chain}'), emit: alignments
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    mumph map -x ${quote(index)} -t ${task.cpus} ${args} -o ${prefix}.${formatOf(task)} ${quote(query)}
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.${formatOf(task)}
    """
}
