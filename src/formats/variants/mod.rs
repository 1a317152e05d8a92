//! Variants as VCF, and the tables of `mumph diff`.

mod tables;
mod vcf;

pub(crate) use self::tables::{SUMMARY_HEADER, bed, rearrangement_table, summary_row};
pub(crate) use self::vcf::VcfWriter;
