//! Giving a finished result the files that it lacks, without changing what it is.
//!
//! Models are written from the result's own mapping file where that is intact. So they come out the
//! same even if this release reads the instance otherwise, or prunes by another packing.

use std::collections::BTreeSet;

use super::build::write;
use super::digest::Digest;
use super::plan::Task;
use super::record::{Ending, PROGRAM, Record};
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

/// Adds what is missing of the files in `record`, and of those that the task asks for. Adds nothing
/// unless every hash on record comes out again. A failure to write is the outer error. The result
/// says whether the record has gained a notice.
pub(super) fn restore(
    archive: &Archive,
    task: &Task,
    mut record: Record,
    share: &Share,
) -> Result<Result<bool, Obstacle>> {
    let path = |ending| archive.file(&task.name, ending);
    let mut lacking: BTreeSet<Ending> =
        &task.recipe.endings | &record.files.keys().copied().collect();
    lacking.retain(|ending| !(record.files.contains_key(ending) && path(*ending).exists()));

    // The mapping file holds no start.
    let from_mapping = !lacking.contains(&Ending::Mst)
        && Digest::of_file(&path(Ending::Afg)).ok().as_ref() == record.files.get(&Ending::Afg);
    let control = &share.control;
    let model = match from_mapping {
        true => Model::open(path(Ending::Afg), control),
        false => task
            .read(true, control)
            .and_then(|it| Model::compile(&it.instance, &task.recipe.options.model, control)),
    };
    let model = match share.own_failure(model)? {
        Ok(model) => model,
        Err(error) => return Ok(Err(Obstacle::Failed(error))),
    };

    // A model that was compiled anew is the one on record if its mapping file is. Another release
    // may have written that in an older format, and then the model files are compared instead.
    let is_model = |ending: &Ending| ![Ending::Afg, Ending::Mst].contains(ending);
    let mut compared: BTreeSet<Ending> = record.files.keys().copied().filter(is_model).collect();
    compared.retain(|_| !from_mapping && record.program != PROGRAM);
    let is_known_by_models = !compared.is_empty();
    compared.extend((!from_mapping).then_some(Ending::Afg));
    let (mut made, mut is_changed, mut has_new_mapping) = (Vec::new(), false, false);
    for ending in &lacking | &compared {
        let recorded = record.files.get(&ending);
        let attempt = |encoding| write(archive, task, &model, ending, encoding, control);
        let written = attempt(ending.encoding()).and_then(|first| {
            let may_be_older = ending.is_gzip() && recorded.is_some_and(|it| *it != first.1);
            if may_be_older { attempt(Encoding::GzipMembers) } else { Ok(first) }
        });
        let (file, digest) = match share.own_failure(written)? {
            Ok(written) => written,
            Err(error) if error.kind() == ErrorKind::Io => return Err(error),
            Err(error) => return Ok(Err(Obstacle::Failed(error))),
        };
        let differs = recorded.is_some_and(|it| *it != digest);
        if differs && !(ending == Ending::Afg && is_known_by_models) {
            return Ok(Err(Obstacle::Differs(ending)));
        }
        if lacking.contains(&ending) {
            has_new_mapping |= differs;
            is_changed |= differs || recorded.is_none();
            record.files.insert(ending, digest);
            made.push((file, path(ending)));
        }
    }
    if has_new_mapping {
        record.notices.push(format!(
            "{PROGRAM} wrote the lost mapping file again, for the same model but with other bytes"
        ));
    }
    // A record may lack a file, but must never stand beside one that it does not describe.
    if is_changed {
        archive.put(&archive.record_file(&task.name), &record.to_toml(), task.owner)?;
    }
    made.into_iter().try_for_each(|(file, target)| place(file, &target))?;
    Ok(Ok(has_new_mapping))
}
