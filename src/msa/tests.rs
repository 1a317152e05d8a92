use fastrand::Rng;
use foldhash::HashMap;

use super::node::AlignedGenome;
use super::plan::JobInput;
use super::{Guide, JobPlan, Leaf, Node, merge};
use crate::distance::tree::Tree;
use crate::formats::input::Source;
use crate::seq::{Genome, Record};

fn genome(name: &str, letters: &[u8]) -> AlignedGenome {
    let record = Record {
        name: b"record".into(),
        letters: letters.into(),
    };
    let genome = Genome {
        name: name.into(),
        records: vec![record],
    };
    AlignedGenome::new(&genome).unwrap()
}

fn guide(newick: &str, names: &[String]) -> Guide {
    guide_of_nodes(newick, names, &[])
}

fn newick_of(guide: &Guide, names: &[String]) -> String {
    let mut texts: Vec<_> = names.iter().map(|name| format!("'{name}'")).collect();
    for &[first, second] in &guide.merges {
        texts.push(format!("({},{})", texts[first], texts[second]));
    }
    texts.swap_remove(guide.root())
}

fn guide_of_nodes(newick: &str, names: &[String], sizes: &[usize]) -> Guide {
    let names: Vec<_> = names.iter().map(String::as_bytes).collect();
    Guide::new(
        &Tree::parse("tree", newick.as_bytes()).unwrap(),
        &names,
        sizes,
    )
    .unwrap()
}

fn ladder(names: &[String]) -> String {
    "(".repeat(names.len()) + &names.join("),") + ");"
}

fn names(count: usize) -> Vec<String> {
    (0..count).map(|number| format!("n{number}")).collect()
}

#[test]
fn a_node_file_reads_back_and_no_damage_changes_it_unnoticed() {
    let mut rng = Rng::with_seed(1);
    let letters: Vec<u8> = (0..400).map(|_| b"ACGTacgt"[rng.usize(..8)]).collect();
    let turned = letters[100..]
        .iter()
        .rev()
        .copied()
        .map(crate::pairwise::column::complement_letter);
    let [first, second] = [genome("a", &letters), genome("b", &Vec::from_iter(turned))];
    let node = merge(Node::leaf(first), Node::leaf(second), None).unwrap();
    assert_eq!(node.representative.columns.len(), 400);
    let mut file = Vec::new();
    node.write(&mut file).unwrap();
    let read = |bytes: &[u8]| Node::read_from(&Source::Stdin, bytes);
    assert_eq!(read(&file).unwrap(), node);
    for at in 0..file.len() {
        assert!(read(&file[..at]).is_err(), "cut at {at}");
        let mut damaged = file.clone();
        damaged[at] ^= 1 << rng.u8(..8);
        assert!(
            read(&damaged).ok().is_none_or(|read| read == node),
            "byte {at}"
        );
    }
    assert!(read(&[&file[..], &file].concat()).is_err());
    file[12] = 9;
    assert!(read(&file).unwrap_err().to_string().contains("version 9"));
}

#[test]
fn a_ladder_needs_neither_a_deep_stack_nor_quadratic_time() {
    let names = names(20_000);
    let tall = guide(&ladder(&names), &names);
    // The genomes that pass through merges, which a ladder would make 200 million.
    let mut sizes = vec![1; names.len()];
    (tall.merges.iter()).for_each(|&[first, second]| sizes.push(sizes[first] + sizes[second]));
    assert_eq!(sizes[tall.root()], names.len());
    assert!(sizes.iter().sum::<usize>() < 60 * names.len());
    let names = &names[..300];
    let leaves = names
        .iter()
        .map(|name| Leaf::Genome(genome(name, b"GATTACAGGCTCAATCGGATCCATTGCA")));
    let node = guide(&ladder(names), names)
        .run(leaves.collect(), &|| {})
        .unwrap();
    assert_eq!(
        (node.members.len(), node.representative.columns.len()),
        (300, 28)
    );
}

#[test]
fn the_jobs_of_a_plan_make_up_its_tree() {
    let mut rng = Rng::with_seed(2);
    for count in 1..150 {
        let names = names(count);
        let mut clades: Vec<_> = names.iter().map(|name| format!("'{name}'")).collect();
        while clades.len() > 1 {
            let [first, second] = [(); 2].map(|()| clades.swap_remove(rng.usize(..clades.len())));
            clades.push(format!("({first},{second})"));
        }
        let samples: Vec<_> = names.iter().map(|name| (name.clone(), 10)).collect();
        let least = [0, 35, 200][count % 3];
        let tree = [format!("{};", clades[0]), ladder(&names)];
        let whole = guide(&tree[count % 2], &names);
        let plan = JobPlan::new(&whole, &samples, least);

        let mut made: HashMap<&str, (u32, String)> = HashMap::default();
        for job in &plan.jobs {
            assert!(!names.contains(&job.id));
            assert!(job.stage <= count.ilog2().max(1));
            assert!(job.size >= least || plan.jobs.len() == 1);
            let leaves = job.samples.len() + job.nodes.len();
            assert_eq!(leaves, job.newick.matches(',').count() + 1);
            let inputs = job
                .inputs
                .iter()
                .map(|(JobInput::Sample(name) | JobInput::Node(name))| name);
            match &Vec::from_iter(inputs)[..] {
                [first, second] => assert_eq!(job.newick, format!("('{first}','{second}');")),
                _ => assert_eq!(job.kind, "join"),
            }
            // The job's own guide is its part of the tree, unchanged.
            let leaves = [&job.nodes[..], &job.samples].concat();
            let sizes = job
                .nodes
                .iter()
                .map(|id| made[id.as_str()].1.matches(',').count() + 1);
            let own = guide_of_nodes(&job.newick, &leaves, &Vec::from_iter(sizes));
            let mut newick = job.newick.replace(';', "");
            assert_eq!(newick_of(&own, &leaves), newick);
            for id in &job.nodes {
                let (stage, text) = made.remove(id.as_str()).unwrap();
                assert!(stage < job.stage);
                newick = newick.replace(&format!("'{id}'"), &text);
            }
            made.insert(&job.id, (job.stage, newick));
        }
        let expected = newick_of(&whole, &names);
        assert_eq!((made.len(), &made[plan.root.as_str()].1), (1, &expected));
        assert!(count % 2 == 1 || count > 32 || expected == clades[0]);
    }
}
