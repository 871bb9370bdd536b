//! Giving a finished result the files that it lacks, without changing what it is.
//!
//! Models are written from the result's own mapping file where that is intact. So they come out the
//! same even if this release reads the instance otherwise, or prunes by another packing.

use std::collections::BTreeSet;

use super::build::write;
use super::digest::Digest;
use super::plan::Job;
use super::record::{Ending, Record};
use super::workers::Share;
use super::{Archive, place};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Encoding, Model};

/// Why a result stays incomplete.
pub(super) enum Obstacle {
    /// This release does not make the file that is on record under this ending.
    Differs(Ending),
    /// It could not make the model at all.
    Failed(Error),
}

/// Adds what is missing of the files in `record`, and of those that the job asks for. Adds nothing
/// unless every hash on record comes out again. A failure to write is the outer error.
pub(super) fn restore(
    archive: &Archive,
    job: &Job,
    mut record: Record,
    share: &Share,
) -> Result<Result<(), Obstacle>> {
    let path = |ending| archive.file(&job.name, ending);
    let mut lacking: BTreeSet<Ending> =
        &job.recipe.endings | &record.files.keys().copied().collect();
    lacking.retain(|ending| !(record.files.contains_key(ending) && path(*ending).exists()));

    // The mapping file holds no start.
    let from_mapping = !lacking.contains(&Ending::Mst)
        && Digest::of_file(&path(Ending::Afg)).ok().as_ref() == record.files.get(&Ending::Afg);
    let control = &share.control;
    let model = match from_mapping {
        true => Model::open(path(Ending::Afg), control),
        false => job.read(true, control).and_then(|it| job.compile(&it.instance, control)),
    };
    let model = match share.settle(model)? {
        Ok(model) => model,
        Err(error) => return Ok(Err(Obstacle::Failed(error))),
    };

    // A model that was compiled anew is the one on record if its mapping file is.
    let to_write = &lacking | &(!from_mapping).then_some(Ending::Afg).into_iter().collect();
    let (mut made, mut adds_format) = (Vec::new(), false);
    for ending in to_write {
        let recorded = record.files.get(&ending);
        let attempt = |encoding| write(archive, job, &model, ending, encoding, control);
        let written = attempt(ending.encoding()).and_then(|first| {
            let may_be_older = ending.is_gzip() && recorded.is_some_and(|it| *it != first.1);
            if may_be_older { attempt(Encoding::GzipMembers) } else { Ok(first) }
        });
        let (file, digest) = match share.settle(written)? {
            Ok(written) => written,
            Err(error) if error.kind() == ErrorKind::Io => return Err(error),
            Err(error) => return Ok(Err(Obstacle::Failed(error))),
        };
        if recorded.is_some_and(|it| *it != digest) {
            return Ok(Err(Obstacle::Differs(ending)));
        }
        adds_format |= record.files.insert(ending, digest).is_none();
        made.extend(lacking.contains(&ending).then_some((file, path(ending))));
    }
    made.into_iter().try_for_each(|(file, target)| place(file, &target))?;
    if adds_format {
        archive.put(&archive.record_file(&job.name), &record.to_toml(), job.slot)?;
    }
    Ok(Ok(()))
}
