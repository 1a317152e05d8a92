use fastrand::Rng;
use foldhash::HashMap;

use super::plan::Input;
use super::{Guide, Leaf, Node, Plan, merge};
use crate::distance::tree::Tree;
use crate::formats::input::Source;
use crate::seq::{Genome, Record};

fn genome(name: &str, letters: &[u8]) -> Genome {
    let record = Record {
        name: b"record".into(),
        letters: letters.into(),
    };
    Genome {
        name: name.into(),
        records: vec![record],
    }
}

fn guide(newick: &str, names: &[String]) -> Guide {
    let names: Vec<_> = names.iter().map(String::as_bytes).collect();
    Guide::new(&Tree::parse("tree", newick.as_bytes()).unwrap(), &names).unwrap()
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
fn a_deep_tree_needs_no_deep_stack() {
    let names = names(20_000);
    let samples: Vec<_> = names.iter().map(|name| (name.clone(), 1)).collect();
    assert_eq!(
        Plan::new(&guide(&ladder(&names), &names), &samples, 0)
            .jobs
            .len(),
        1
    );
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
        let plan = Plan::new(&guide(&format!("{};", clades[0]), &names), &samples, least);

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
                .map(|(Input::Sample(name) | Input::Node(name))| name);
            match &Vec::from_iter(inputs)[..] {
                [first, second] => assert_eq!(job.newick, format!("('{first}','{second}');")),
                _ => assert_eq!(job.kind, "join"),
            }
            let mut newick = job.newick.replace(';', "");
            for id in &job.nodes {
                let (stage, text) = made.remove(id.as_str()).unwrap();
                assert!(stage < job.stage);
                newick = newick.replace(&format!("'{id}'"), &text);
            }
            made.insert(&job.id, (job.stage, newick));
        }
        assert_eq!((made.len(), &made[plan.root.as_str()].1), (1, &clades[0]));
    }
}
