//! A finished alignment: its figures, its warnings and its files.

use std::fmt;
use std::io::Write;
use std::path::Path;

use rayon::prelude::*;

use super::output::MsaOutput;
use super::request::{Request, check_names, vcf_writer};
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::msa::snps::{self, FastaColumns};
use crate::formats::msa::{MsaFormat, gfa, rows, summary};
use crate::msa::results::{Blocks, Clusters, Coverage, Flag, Node, SnpDistances, SnpTable};
use crate::msa::{Concern, Judged};
use crate::picture::{AlignmentReport, PictureFormat, Provenance};

const MADE: &str = "what the requested outputs need has been made";

/// The result of [`align`](crate::align). Genomes are numbered from 0, in the order in which they were given.
pub struct MultipleAlignment {
    /// Its genomes have the names that are written.
    node: Node,
    /// A node file keeps the names that were given, so that later steps find its genomes.
    given_names: Vec<Vec<u8>>,
    request: Request,
    flags: Vec<Flag>,
    /// For each genome, its bases in columns that hold another genome's too.
    aligned: Vec<usize>,
    /// This and the next are made only if a requested output needs them.
    table: Option<SnpTable>,
    distances: Option<(SnpDistances, Clusters)>,
    warnings: Vec<String>,
}

/// What [`MultipleAlignment::summary`] tells of one genome.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GenomeSummary {
    /// Its name.
    pub genome: Vec<u8>,
    /// The number of its records.
    pub records: u64,
    /// Their total length.
    pub bases: u64,
    /// Its bases in columns that hold another genome's too.
    pub aligned: u64,
    /// The core columns in which it has a base.
    pub core: u64,
    /// Whether its distances can be trusted.
    pub flag: Flag,
    /// Its cluster by single linkage. Clusters count from 1, by falling size.
    pub cluster: usize,
    /// The numbers of all unflagged genomes that are at the least distance from it.
    pub nearest: Vec<usize>,
}

impl MultipleAlignment {
    /// `judged` has the genomes of the request, in their order.
    pub(crate) fn new(judged: Judged, mut request: Request) -> Self {
        let flags = judged.flags();
        let Judged {
            mut node,
            coverage,
            faults,
            spoilers,
        } = judged;
        let renamed = node.members.iter_mut().zip(&request.names);
        let given_names =
            renamed.map(|(member, name)| std::mem::replace(&mut member.name, name.clone()));
        let given_names = given_names.collect();
        let wants = |test: fn(MsaOutput) -> bool| request.outputs.iter().copied().any(test);

        let mut concerns =
            Vec::from_iter((!spoilers.is_empty()).then_some(Concern::Realigned(spoilers)));
        concerns.extend(
            faults
                .into_iter()
                .zip(&request.names)
                .filter_map(|(fault, name)| {
                    Some(Concern::Flagged {
                        fault: fault?,
                        genome: name.clone(),
                    })
                }),
        );
        if let Some(first @ 1..) = flags.iter().position(|&flag| flag == Flag::Ok)
            && request.any_reference
            && wants(MsaOutput::needs_table)
        {
            request.core.reference = first;
            concerns.push(Concern::OtherReference(request.names[first].clone()));
        }
        let aligned = coverage.bases_shared_by(&node, 2);
        concerns.extend(Concern::of_coverage(&node, &flags, &aligned));

        let coverage = match flags.iter().all(|&flag| flag == Flag::Ok) {
            true => coverage,
            false => Coverage::of_some(&node, |genome| flags[genome] == Flag::Ok),
        };
        let table = wants(MsaOutput::needs_table)
            .then(|| SnpTable::new(&node, &flags, &coverage, &request.core));
        let of_core = table.as_ref().filter(|_| wants(MsaOutput::is_of_core));
        let in_all = (request.outputs.contains(&MsaOutput::CoreBlocks))
            .then(|| coverage.count_shared_by(coverage.genomes));
        let smallest = of_core
            .map(SnpTable::core_len)
            .into_iter()
            .chain(in_all)
            .min();
        concerns.extend(
            smallest.and_then(|columns| Concern::of_core(&node, &flags, &coverage, columns)),
        );
        if request
            .outputs
            .contains(&MsaOutput::Fasta(FastaColumns::Snps))
        {
            concerns.extend(of_core.and_then(Concern::of_snps));
        }
        let distances = of_core
            .filter(|_| wants(MsaOutput::needs_distances))
            .map(|table| {
                let distances = SnpDistances::new(table);
                concerns.extend(Concern::of_distances(&node, &flags, &distances));
                let clusters = Clusters::new(&distances, &flags, request.cluster_snps);
                (distances, clusters)
            });

        let mut warnings = request.warnings.clone();
        if request.outputs.contains(&MsaOutput::Whole(MsaFormat::Vcf)) {
            let vcf = vcf_writer(&node.members[request.core.reference], &request.names);
            warnings.extend(vcf.ok().and_then(|vcf| vcf.warning));
        }
        warnings.extend(concerns.iter().map(Concern::to_string));
        Self {
            node,
            given_names,
            request,
            flags,
            aligned,
            table,
            distances,
            warnings,
        }
    }

    /// The number of core columns in which two genomes have different bases, or `None` if they
    /// have no core column in common.
    ///
    /// # Panics
    ///
    /// If there is no genome of such a number.
    pub fn snp_distance(&self, a: usize, b: usize) -> Option<u32> {
        assert!(
            a.max(b) < self.flags.len(),
            "there is no genome {}",
            a.max(b)
        );
        self.distances.as_ref().expect(MADE).0.get(a, b)
    }

    /// A row for each genome, in order.
    pub fn summary(&self) -> Vec<GenomeSummary> {
        let core = self.table.as_ref().expect(MADE).summary(&self.aligned);
        let (_, clusters) = self.distances.as_ref().expect(MADE);
        let rows = self.node.members.iter().enumerate();
        let rows = rows.map(|(genome, member)| GenomeSummary {
            genome: member.name.clone(),
            records: member.records.len() as u64,
            bases: member.len() as u64,
            aligned: core.aligned_bases[genome],
            core: core.core_bases[genome],
            flag: self.flags[genome],
            cluster: clusters.numbers[genome],
            nearest: clusters.nearest[genome].clone().unwrap_or_default().1,
        });
        rows.collect()
    }

    /// The number of columns that vary and are not in the core. A soft core of 0 counts them too.
    pub fn snps_outside_core(&self) -> u64 {
        self.table.as_ref().expect(MADE).left_out() as u64
    }

    /// Why the figures may not mean what they seem to: a sentence for each flagged genome, for a
    /// small core, and the like.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes a file, which appears whole or not at all, in the format of its suffix: `.maf`, `.xmfa`,
    /// `.gfa`, `.vcf`, `.node`, `.html`, `.svg` or `.png`. A further `.gz` compresses all but a node.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let format = MsaFormat::named(path).ok_or_else(|| {
            Error::Usage(format!(
                "{}: end the name in {}",
                path.display(),
                MsaFormat::SUFFIXES
            ))
        })?;
        let output = MsaOutput::Whole(format);
        check_names(
            &Vec::from_iter(&self.node.members),
            &self.request.names,
            &[output],
        )?;
        self.write_all(vec![(output, Destination::create(Some(path), &[])?)])
    }

    /// How many SNPs the core leaves out, if an output counts only those in it.
    pub(crate) fn note(&self) -> Option<String> {
        let is_of_core = self
            .request
            .outputs
            .iter()
            .any(|output| output.is_of_core());
        let table = (self.table.as_ref()).filter(|table| is_of_core && table.left_out() > 0)?;
        Some(format!(
            "the core leaves out {} of {} variable columns, in which too few genomes have a base; --soft-core 0 brings them back",
            table.left_out(),
            table.left_out() + table.snps().len()
        ))
    }

    /// Writes requested outputs side by side.
    pub(crate) fn write_all(&self, files: Vec<(MsaOutput, Destination)>) -> Result<()> {
        let blocks = (files.iter().any(|(output, _)| output.needs_blocks()))
            .then(|| Blocks::new(&self.node));
        let write = |(output, out)| self.write_one(output, out, blocks.as_ref());
        Vec::from_par_iter(files.into_par_iter().map(write))
            .into_iter()
            .collect()
    }

    fn write_one(
        &self,
        output: MsaOutput,
        mut out: Destination,
        blocks: Option<&Blocks>,
    ) -> Result<()> {
        let (node, request) = (&self.node, &self.request);
        let blocks = || blocks.expect(MADE);
        let table = || self.table.as_ref().expect(MADE);
        let distances = || &self.distances.as_ref().expect(MADE).0;
        let clusters = || &self.distances.as_ref().expect(MADE).1;
        let names: Vec<&[u8]> = node.names().collect();
        let (paths, file) = (request.paths.as_deref(), out.name().to_owned());
        let text: &mut dyn Write = &mut out;
        let written = match output {
            MsaOutput::Whole(MsaFormat::Maf) => rows::write_maf(blocks(), text),
            MsaOutput::Whole(MsaFormat::Xmfa) => {
                rows::write_xmfa(blocks(), &blocks().blocks, paths, text)
            }
            MsaOutput::Whole(MsaFormat::Gfa) => gfa::write(blocks(), text),
            MsaOutput::Whole(MsaFormat::Node) => node.write_as(&self.given_names, text),
            MsaOutput::Whole(MsaFormat::Vcf) => {
                let vcf = vcf_writer(&node.members[request.core.reference], &request.names)?;
                snps::write_vcf(table(), &vcf, &file, text)?;
                Ok(())
            }
            MsaOutput::Whole(MsaFormat::Svg) => {
                text.write_all(&blocks().picture().render(PictureFormat::Svg))
            }
            MsaOutput::Whole(MsaFormat::Png) => {
                text.write_all(&blocks().picture().render(PictureFormat::Png))
            }
            MsaOutput::Whole(MsaFormat::Html) => {
                let core = table().summary(&self.aligned);
                let report = AlignmentReport {
                    node,
                    tree: &distances().tree(&names, &core),
                    distances: distances(),
                    clusters: clusters(),
                    core: &core,
                };
                text.write_all(&report.page(&self.warnings, &Provenance::of_this_run()))
            }
            MsaOutput::Summary => summary::write(blocks(), &table().summary(&self.aligned), text),
            MsaOutput::CoreBlocks => {
                let core = blocks().core(&self.flags, &request.core.masked_columns(node));
                rows::write_xmfa(blocks(), &core, paths, text)
            }
            MsaOutput::Fasta(columns) => snps::write_fasta(table(), columns, &names, text),
            MsaOutput::ConstantSites => snps::write_constant_sites(table(), text),
            MsaOutput::SnpDistances => snps::write_distances(distances(), &names, text),
            MsaOutput::Clusters => snps::write_clusters(clusters(), &names, text),
        };
        written.map_err(|error| Error::io(file, error))?;
        out.finish()
    }
}

impl fmt::Debug for MultipleAlignment {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = out.debug_struct("MultipleAlignment");
        fields.field("flags", &self.flags).finish_non_exhaustive()
    }
}
