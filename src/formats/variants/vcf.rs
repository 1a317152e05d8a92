//! VCF with haploid samples.

use noodles_core::Position;
use noodles_vcf::header::FileFormat;
use noodles_vcf::header::record::value::Map;
use noodles_vcf::header::record::value::map::{Contig, Format};
use noodles_vcf::variant::RecordBuf;
use noodles_vcf::variant::io::Write as _;
use noodles_vcf::variant::record::samples::keys::key::GENOTYPE;
use noodles_vcf::variant::record_buf::Filters;

use crate::error::{Error, Result};
use crate::formats::percent;
use crate::formats::table::push_number;
use crate::pairwise::results::{Records, spell};
use crate::seq::shown;

/// The version that the most programs read.
const VERSION: FileFormat = FileFormat::new(4, 2);

/// Formats the sites of one reference. Threads may share it.
pub(crate) struct VcfWriter {
    /// The header less its samples: noodles writes the columns of a site, and the genotypes are added
    /// to them, because it would allocate for each.
    sites: noodles_vcf::Header,
    header: Vec<u8>,
    file: String,
    /// Set if some record has another name here than in its file.
    pub(crate) warning: Option<String>,
}

/// A record's name, with `%XX` for each byte that would break a contig line or a row.
fn contig_name(name: &[u8]) -> String {
    let is_reserved = |letter: char| letter.is_whitespace() || ",<>\"".contains(letter);
    let mut text = String::new();
    for chunk in name.utf8_chunks() {
        text += &percent::escaped(chunk.valid(), is_reserved);
        text += &percent::encoded(chunk.invalid());
    }
    if text.starts_with('#') {
        text.replace_range(..1, &percent::encoded(b"#"));
    }
    text
}

impl VcfWriter {
    /// Refuses two records or samples of one name. `file` is the reference's.
    pub(crate) fn new(reference: &dyn Records, file: &str, samples: &[&[u8]]) -> Result<Self> {
        let unfit = |what: &str, name: &[u8], fault: &str| {
            let cause = format!("VCF cannot hold the {what} '{}': {fault}", shown(name));
            Error::input(file, None, cause)
        };
        let mut sites = noodles_vcf::Header::builder()
            .set_file_format(VERSION)
            .add_format(GENOTYPE, Map::<Format>::from(GENOTYPE))
            .build();
        let mut warning = None;
        for record in 0..reference.count() {
            let name = reference.name(record)?;
            let text = contig_name(name);
            if warning.is_none() && text.as_bytes() != name {
                warning = Some(format!(
                    "{file}: VCF cannot hold the name '{}', and has '{text}'; rename such records before the VCF is used with this reference",
                    shown(name)
                ));
            }
            let mut contig = Map::<Contig>::new();
            *contig.length_mut() = Some(reference.length(record)? as usize);
            if sites.contigs_mut().insert(text, contig).is_some() {
                return Err(unfit("record", name, "another has the same name"));
            }
        }
        let mut whole = sites.clone();
        for name in samples {
            let text = String::from_utf8_lossy(name).replace(char::is_control, "_");
            if !whole.sample_names_mut().insert(text) {
                return Err(unfit("sample", name, "another has the same name"));
            }
        }
        let mut writer = noodles_vcf::io::Writer::new(Vec::new());
        (writer.write_header(&whole)).map_err(|error| Error::io(file, error))?;
        Ok(Self {
            sites,
            header: writer.into_inner(),
            file: file.into(),
            warning,
        })
    }

    pub(crate) fn header(&self) -> &[u8] {
        &self.header
    }

    /// Appends a site whose `start` is 0-based. `alleles` are codes, the reference's first. Each sample
    /// has the number of its allele, or `None` if that is not known.
    pub(crate) fn write_site(
        &self,
        record: u64,
        start: u64,
        alleles: &[&[u8]],
        genotypes: impl IntoIterator<Item = Option<usize>>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let contigs = self.sites.contigs();
        let (name, _) =
            (contigs.get_index(record as usize)).expect("each record has a contig line");
        let alternatives: Vec<_> = alleles[1..].iter().map(|allele| spell(allele)).collect();
        let site = RecordBuf::builder()
            .set_reference_sequence_name(name)
            .set_variant_start(Position::new(start as usize + 1).unwrap_or(Position::MIN))
            .set_reference_bases(spell(alleles[0]))
            .set_alternate_bases(alternatives.into())
            .set_filters(Filters::pass())
            .build();
        let written =
            noodles_vcf::io::Writer::new(&mut *out).write_variant_record(&self.sites, &site);
        written.map_err(|error| Error::io(&self.file, error))?;
        out.pop();
        for (sample, genotype) in genotypes.into_iter().enumerate() {
            out.extend_from_slice(if sample == 0 { b"\tGT\t" } else { b"\t" });
            match genotype {
                Some(allele) => push_number(out, allele),
                None => out.push(b'.'),
            }
        }
        out.push(b'\n');
        Ok(())
    }
}
