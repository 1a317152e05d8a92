//! Cuts a guide tree into jobs for a workflow engine.
//!
//! A subtree too small for a job counts as a leaf. Then a job's stage is its Strahler number: a merge
//! of two equal stages begins a job of the next, and any other goes on with its higher child's job,
//! which it would have to wait for anyway.

use serde::Serialize;

use super::guide::Guide;

#[derive(Debug, Serialize)]
pub(crate) struct JobPlan {
    pub(crate) root: String,
    /// By stage.
    pub(crate) jobs: Vec<PlannedJob>,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct PlannedJob {
    pub(crate) id: String,
    pub(crate) stage: u32,
    pub(crate) kind: &'static str,
    pub(crate) newick: String,
    pub(crate) samples: Vec<String>,
    pub(crate) nodes: Vec<String>,
    pub(crate) size: u64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) inputs: Vec<JobInput>,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum JobInput {
    Sample(String),
    Node(String),
}

impl JobPlan {
    /// `samples` are the guide's leaves, each with its bytes of sequence.
    pub(crate) fn new(guide: &Guide, samples: &[(String, u64)], min_job_size: u64) -> Self {
        let mut sizes: Vec<u64> = samples.iter().map(|&(_, size)| size).collect();
        let mut stages = vec![0; samples.len()];
        let mut ends_job = vec![false; guide.root() + 1];
        for &[first, second] in &guide.merges {
            let size = sizes[first] + sizes[second];
            let stage = stages[first].max(stages[second])
                + u32::from(stages[first] == stages[second] && size >= min_job_size);
            for child in [first, second] {
                ends_job[child] = (1..stage).contains(&stages[child]);
            }
            sizes.push(size);
            stages.push(stage);
        }
        ends_job[guide.root()] = true;

        let prefix = free_prefix(samples);
        let id = |node: usize| format!("{prefix}{}", (node + 1).saturating_sub(guide.leaves));
        let job = |top: usize| {
            let (mut job, mut inputs) = (PlannedJob::default(), Vec::new());
            // Each open node, and how many of its children are written.
            let mut open = vec![(top, 0)];
            while let Some((node, written)) = open.pop() {
                match guide.children(node) {
                    None => {
                        let name = &samples[node].0;
                        job.newick += &format!("'{}'", name.replace('\'', "''"));
                        job.samples.push(name.clone());
                        inputs.push(JobInput::Sample(name.clone()));
                    }
                    Some(_) if node != top && ends_job[node] => {
                        job.newick += &format!("'{}'", id(node));
                        job.nodes.push(id(node));
                        inputs.push(JobInput::Node(id(node)));
                    }
                    Some(children) => {
                        job.newick.push(['(', ',', ')'][written]);
                        if let Some(&child) = children.get(written) {
                            open.extend([(node, written + 1), (child, 0)]);
                        }
                    }
                }
            }
            let single = inputs.len() == 2 && stages[top] > 0;
            PlannedJob {
                id: id(top),
                stage: stages[top].max(1),
                kind: if single { "merge" } else { "join" },
                newick: job.newick + ";",
                size: sizes[top],
                inputs: if single { inputs } else { Vec::new() },
                ..job
            }
        };
        let tops = (0..=guide.root()).filter(|&node| ends_job[node]);
        let mut jobs: Vec<PlannedJob> = tops.map(job).collect();
        jobs.sort_by_key(|job| job.stage);
        Self {
            root: id(guide.root()),
            jobs,
        }
    }
}

/// A start for IDs that no sample has before a digit, in either case.
fn free_prefix(samples: &[(String, u64)]) -> String {
    let mut prefix = String::from("n");
    while samples.iter().any(|(name, _)| {
        let name = name.to_ascii_lowercase();
        let rest = name.strip_prefix(&prefix).unwrap_or_default();
        rest.starts_with(|letter: char| letter.is_ascii_digit())
    }) {
        prefix.push('n');
    }
    prefix
}
