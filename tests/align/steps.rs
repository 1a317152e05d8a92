//! The steps of `mumph node` give the bytes of `mumph align`.

use fastrand::Rng;
use serde_json::Value;

use crate::genomes::{Genome, family, named, random};
use crate::{Folder, formats};

const FILES: [&str; 6] = ["a.maf", "a.xmfa", "a.gfa", "a.vcf", "a.tsv", "a.svg"];
const OUTPUTS: &str = "-o a.maf -o a.xmfa -o a.gfa -o a.vcf --summary a.tsv --picture a.svg";

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// Runs a job of a plan as a workflow engine would.
fn run_job(folder: &Folder, job: &Value) {
    let (id, list) = (text(&job["id"]), |key: &str| {
        job[key].as_array().unwrap().iter()
    });
    if job["kind"] == "join" {
        folder.write("job.nwk", text(&job["newick"]));
        let samples = list("samples").map(|name| format!(" {}.fa", text(name)));
        let nodes = list("nodes").map(|id| format!(" --node {0}={0}.node", text(id)));
        let inputs: String = samples.chain(nodes).collect();
        folder.ok(
            &format!("node join --tree job.nwk -o {id}.node{inputs}"),
            &[],
        );
        return;
    }
    let [first, second] = [0, 1].map(|side| {
        let input = &job["inputs"][side];
        if let Some(name) = input["sample"].as_str() {
            folder.ok(&format!("node leaf {name}.fa -o {name}.node"), &[]);
        }
        let name = text(input.get("sample").unwrap_or(&input["node"]));
        folder.ok(&format!("node fasta {name}.node -o {side}.fasta"), &[]);
        name
    });
    folder.ok("index 0.fasta -o index", &[]);
    folder.ok("-q -x index 1.fasta -o anchors", &[]);
    folder.ok(
        &format!("node merge {first}.node {second}.node --anchors anchors -o {id}.node"),
        &[],
    );
}

/// Returns the kinds of the plan's jobs.
fn compare_with_plan(genomes: &[Genome], least: &str) -> Vec<String> {
    let folder = Folder::with(genomes);
    folder.ok(&format!("align -q {OUTPUTS}"), genomes);
    let expected = FILES.map(|name| folder.read(name));
    folder.ok("dist --method auto -o distances", genomes);
    folder.ok("tree distances -o tree", &[]);
    folder.ok(&format!("align -q --tree tree {OUTPUTS}"), genomes);
    // By default, the unflagged genomes get a guide tree of their own.
    let has_flags = !expected[4].lines().skip(1).all(|row| row.ends_with("ok"));
    assert!(has_flags || FILES.map(|name| folder.read(name)) == expected);

    let plan = folder.ok(&format!("node plan tree --min-job-size {least}"), genomes);
    let plan: Value = serde_json::from_str(&plan).unwrap();
    let jobs = plan["jobs"].as_array().unwrap();
    jobs.iter().for_each(|job| run_job(&folder, job));
    FILES.iter().for_each(|name| folder.write(name, ""));
    folder.ok(
        &format!("node export -q {}.node {OUTPUTS}", text(&plan["root"])),
        genomes,
    );
    assert!(FILES.map(|name| folder.read(name)) == expected);
    jobs.iter().map(|job| text(&job["kind"]).into()).collect()
}

#[test]
fn the_jobs_of_a_plan_give_the_same_bytes() {
    let mut kinds = Vec::new();
    for (count, least) in [
        (1, "0"),
        (2, "0"),
        (9, "0"),
        (12, "0"),
        (12, "15k"),
        (5, "1G"),
        (25, "60k"),
    ] {
        let genomes = family(&mut Rng::with_seed(count as u64), count, 5000);
        kinds.extend(compare_with_plan(&genomes, least));
    }
    assert!(
        ["merge", "join"]
            .iter()
            .all(|&kind| kinds.contains(&kind.into()))
    );
}

#[test]
fn only_more_than_two_dozen_genomes_are_sketched() {
    let genomes = family(&mut Rng::with_seed(3), 25, 1000);
    let folder = Folder::with(&genomes);
    for (count, same, other) in [(24, "mumi", "sketch"), (25, "sketch", "mumi")] {
        let matrix = |method| folder.ok(&format!("dist --method {method}"), &genomes[..count]);
        assert!(matrix("auto") == matrix(same) && matrix("auto") != matrix(other));
        assert!(folder.ok("dist", &genomes[..count]) == matrix("mumi"));
    }
}

#[test]
fn nodes_with_no_anchor_merge() {
    let genomes = named(&[random(&mut Rng::with_seed(1), 500), "NNNN".into()]);
    assert_eq!(compare_with_plan(&genomes, "0"), ["merge"]);
}

#[test]
fn a_genome_joins_a_finished_alignment() {
    let genomes = family(&mut Rng::with_seed(2), 4, 5000);
    let folder = Folder::with(&genomes);
    folder.write("old.nwk", "(g0,g1,g2);");
    folder.write("all.nwk", "(((g0,g1),g2),g3);");
    let expected = folder.ok("align --tree all.nwk", &genomes);
    formats::read_maf(&expected, &genomes);
    folder.ok("align --tree old.nwk -o old.node", &genomes[..3]);
    folder.write("genome.fa", &genomes[3].fasta());
    folder.ok("node leaf genome.fa --name g3 -o new.node", &[]);
    folder.ok("node merge old.node new.node -o all.node", &[]);
    assert!(folder.ok("node export all.node", &[]) == expected);
}

#[test]
fn a_node_file_of_version_1_gives_the_alignment_that_was_written_with_it() {
    let folder = Folder::with(&[]);
    let node = include_bytes!("../data/formats/version-1.node");
    std::fs::write(folder.path("old.node"), node).unwrap();
    let expected = include_str!("../data/formats/version-1.node.maf");
    assert_eq!(folder.ok("node export old.node", &[]), expected);
}

#[test]
fn a_node_file_of_version_2_knows_which_genome_was_appended() {
    let folder = Folder::with(&[]);
    let node = include_bytes!("../data/formats/version-2.node");
    std::fs::write(folder.path("old.node"), node).unwrap();
    let expected = include_str!("../data/formats/version-2.node.maf");
    assert_eq!(folder.ok("node export old.node", &[]), expected);
    let said = folder.warnings("node export old.node -o again.node", &[]);
    assert!(
        said.contains("'cut' is flagged") && !said.contains("anew"),
        "{said}"
    );
}
