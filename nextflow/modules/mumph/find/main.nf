include { condaEnvironment ; containerImage ; prefixOf ; quote ; searchMemory } from '../functions'

process MUMPH_FIND {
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
    tuple val(meta), path('*.tsv'), emit: copies
    tuple val(meta), path('*.Rtab'), emit: matrix
    tuple val(meta), path('*.fa'), emit: sequences
    tuple val("${task.process}"), val('mumph'), eval('mumph --version | cut -c7-'), topic: versions, emit: versions_mumph

    when:
    task.ext.when == null || task.ext.when

    script:
    def args = task.ext.args ?: ''
    def prefix = prefixOf(task, meta)
    """
    mumph find -x ${quote(index)} -t ${task.cpus} ${args} ${quote(query)} \\
        -o ${prefix}.tsv --matrix ${prefix}.Rtab --sequences ${prefix}.fa
    """

    stub:
    def prefix = prefixOf(task, meta)
    """
    touch ${prefix}.{tsv,Rtab,fa}
    """
}
