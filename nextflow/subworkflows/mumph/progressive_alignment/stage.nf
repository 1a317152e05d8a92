include { MUMPH_NODE_JOIN } from '../../../modules/mumph/node/join'
include { MUMPH_NODE_PAIR } from '../../../modules/mumph/node/pair'

// Runs the plan's jobs of one stage, each as soon as its own nodes are made.
workflow STAGE {
    take:
    stage // integer
    jobs // channel: the plan's jobs, with `fastas`, a map from sample to file
    nodes // channel: [ id, node ] from the earlier stages

    main:
    due = jobs.filter { job -> job.stage == stage }
    ready = due
        .flatMap { job -> job.nodes.collect { id -> [id, job] } }
        .join(nodes)
        .map { id, job, node -> [groupKey(job.id, job.nodes.size()), job, [id, node]] }
        .groupTuple()
        .map { _id, copies, made -> [copies[0], made.collectEntries()] }
        .mix(due.filter { job -> !job.nodes }.map { job -> [job, [:]] })

    MUMPH_NODE_PAIR(
        ready.filter { job, _made -> job.kind == 'merge' }.map { job, made ->
            def files = job.inputs.collect { side -> side.node ? made[side.node] : job.fastas[side.sample] }
            [[id: job.id], job.inputs.collect { side -> side.sample }, files]
        }
    )
    MUMPH_NODE_JOIN(
        ready.filter { job, _made -> job.kind == 'join' }.map { job, made ->
            def fastas = job.samples.collect { name -> job.fastas[name] }
            [[id: job.id], job.newick, job.samples, fastas, job.nodes, job.nodes.collect { id -> made[id] }]
        }
    )

    emit:
    MUMPH_NODE_PAIR.out.node.mix(MUMPH_NODE_JOIN.out.node).map { meta, node -> [meta.id, node] }.mix(nodes)
}
