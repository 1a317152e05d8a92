// What the mumph modules share.

// A value, or each of a list, as one shell word. Nextflow's own escaping of paths misses `$`.
def quote(value) {
    def words = value instanceof Collection ? value : [value]
    words.collect { word -> "'" + word.toString().replace("'", "'\\''") + "'" }.join(' ')
}

// The start of the output files' names, as a shell word.
def prefixOf(task, meta) {
    quote('./' + (task.ext.prefix ?: meta.id).toString().replace('/', '_'))
}

// A command that writes a sample sheet. With no names, genomes are named as mumph names files.
def writeSheet(sheet, names, fastas) {
    if (names && names.size() != fastas.size()) {
        error("${names.size()} names for ${fastas.size()} genomes")
    }
    def samples = names ?: fastas.collect { fasta ->
        fasta.toString().tokenize('/').last().replaceFirst(
            /(?i)(?<=.)(\.(fa|fasta|fna|fas|fsa|ffn|frn|mfa|fq|fastq))?(\.(gz|bgz|zst|xz|bz2))*$/,
            '',
        )
    }
    def rows = [samples, fastas].transpose().collect { row ->
        row.collect { cell -> '"' + cell.toString().replace('"', '""') + '"' }.join(',')
    }
    "printf '%s\\n' sample,fasta ${quote(rows)} > ${sheet}"
}

// The object in a JSON file, as a map.
def readJson(path) {
    path.splitJson().collectEntries { entry -> [entry.key, entry.value] }
}

// About how many bases a file, or a list of files, holds.
def basesIn(files) {
    def paths = files instanceof Collection ? files : [files]
    paths.sum(0L) { path -> path.size() * (path.name =~ /(?i)\.(gz|bgz|zst|xz|bz2|node)$/ ? 4 : 1) } as long
}

def largestIn(files) {
    files.collect { path -> basesIn(path) }.max() ?: 0L
}

// A gigabyte more than `bytes`, doubled at each retry.
def memoryFor(bytes, task) {
    (1.GB + 1.MB * (bytes as long).intdiv(1 << 20)) * (1 << (task.attempt - 1))
}

// What bounds `mumph index` to the task's memory, less a tenth for all else, unless `args` has a bound.
def memoryOption(task, args) {
    task.memory && !args.contains('--max-memory') ? "--max-memory ${(task.memory.bytes * 9).intdiv(10)}" : ''
}

// What a search needs: the index, as much again to list repeats, and room for the query's longest record.
def searchMemory(index, query, task) {
    memoryFor(2 * index.size() + 8 * Math.min(basesIn(query), 500_000_000L), task)
}

// Which of `formats` the option -f in `args` names, if any.
def formatIn(args, formats) {
    formats.find { format -> args =~ '(^| )(-f|--format)[= ]*' + format }
}

// The image that is configured for all processes, or else the parameter `container`.
def containerImage() {
    def configured = workflow.container instanceof Map ? workflow.container['default'] : workflow.container
    configured ?: (params.containsKey('container') ? params.container : null)
}

// mumph is in no channel. So if the environment that Nextflow was started in has it, jobs run in that one.
def condaEnvironment(fallback) {
    def active = System.getenv('CONDA_PREFIX')
    active && file("${active}/bin/mumph", glob: false).exists() ? active : fallback
}

// A list as a channel of one item. Such a channel stays as it is. In a function, the strict parser knows only `Channel`.
def listChannel(list) {
    list instanceof List ? Channel.value(list) : list
}

// Turns a channel of [ meta, file ] into one list of the files, in the order of `queries`, once all are made.
def inOrderOf(queries, made) {
    listChannel(queries)
        .map { all -> [all] }
        .combine(made.toList().map { done -> [done] })
        .filter { all, done -> done.size() == all.size() }
        .map { all, done ->
            def paths = done.collectEntries { meta, path -> [meta.id, path] }
            all.collect { meta, _fasta -> paths[meta.id] }
        }
}
