include { condaEnvironment ; containerImage ; prefixOf ; quote ; searchMemory } from '../functions'

process MUMPH_ABUNDANCE {
    tag "${meta.id}"
    label 'mumph'
    label 'process_medium'
    memory { searchMemory(index, [], task) }
    conda { condaEnvironment("${moduleDir}/environment.yml") }
    container { containerImage() }

    input:
    tuple val(meta), path(reads, stageAs: 'reads/?/*', arity: '1..*')
    tuple val(meta2), path(index, stageAs: 'index/*')

    output:
    tuple val(meta), path('*.tsv'), emit: abundance
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    mumph abundance -x ${quote(index)} -t ${task.cpus} ${args} -o ${prefix}.tsv ${quote(reads)}
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.tsv
    """
}
