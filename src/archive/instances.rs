//! The instances that an experiment names: files, and members of families.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use toml::Spanned;

use super::families::FamilyMember;
use super::files;
use crate::error::{Error, Result};
use crate::io::source::Source;

/// One file of instances.
#[derive(Clone)]
pub(super) struct InstanceFile {
    /// As names, records and messages show it. It is never absolute.
    pub path: PathBuf,
    pub location: FileLocation,
}

#[derive(Clone)]
pub(super) enum FileLocation {
    /// Its path starts at this folder.
    Below(PathBuf),
    Generated(FamilyMember),
}

impl InstanceFile {
    /// What to open it by. A generated one has only its name.
    pub fn full_path(&self) -> PathBuf {
        match &self.location {
            FileLocation::Below(root) => root.join(&self.path),
            FileLocation::Generated(_) => self.path.clone(),
        }
    }

    /// Puts one more folder at the start of its path, unless that starts at `base`.
    fn lengthen(&mut self, base: &Path) -> bool {
        let FileLocation::Below(root) = &mut self.location else { return false };
        let Some(folder) = root.file_name().filter(|_| *root != base) else { return false };
        self.path = Path::new(folder).join(&self.path);
        root.pop()
    }
}

/// Finds the files of an experiment's patterns.
pub(super) struct Finder<'a> {
    pub source: &'a Source,
    /// The experiment's folder.
    pub base: &'a Path,
    /// The canonical paths of the experiment's archive and its other own files. A wide pattern must
    /// not take those for instances.
    pub archive: Option<PathBuf>,
    pub own: Vec<PathBuf>,
}

impl Finder<'_> {
    /// What `patterns` match: sorted, each once.
    pub fn find(&self, patterns: &[Spanned<String>]) -> Result<Vec<InstanceFile>> {
        let mut all = Vec::new();
        for pattern in patterns {
            let located = |error| self.source.locate(pattern.span(), error);
            let mut found = files::matching(self.base, pattern.get_ref(), self.archive.as_deref())
                .map_err(located)?;
            found.retain(|it| {
                !self.base.join(it).canonicalize().is_ok_and(|it| self.own.contains(&it))
            });
            if found.is_empty() {
                return Err(located(Error::input("no instance file matches this pattern")).help(
                    "paths start at the experiment's folder; `sets/**/*.vbp` takes subfolders too",
                ));
            }
            let root = self.root_of(Path::new(pattern.get_ref()));
            all.extend(found.iter().map(|file| InstanceFile {
                path: file.strip_prefix(&root).unwrap_or(file).into(),
                location: FileLocation::Below(root.clone()),
            }));
        }
        all.sort_by_cached_key(|file| (file.full_path(), file.path.clone()));
        all.dedup_by_key(|file| file.full_path());
        while self.tell_apart(&mut all) {}
        all.sort_by_cached_key(|file| (files::spell(&file.path), file.path.clone()));
        Ok(all)
    }

    /// The folder from which the paths of a pattern's files are shown. Of an absolute pattern, that
    /// leaves only the last folder before its first wildcard, so that a name tells nothing of the
    /// machine.
    fn root_of(&self, pattern: &Path) -> PathBuf {
        if !pattern.has_root() || pattern.starts_with(self.base) {
            return self.base.into();
        }
        let is_literal = |part: &Component| !files::is_wildcard(*part);
        let mut root: PathBuf =
            pattern.parent().unwrap_or(pattern).components().take_while(is_literal).collect();
        root.pop();
        root
    }

    /// Lengthens the paths that two files share, and says whether there were any.
    fn tell_apart(&self, files: &mut [InstanceFile]) -> bool {
        let mut claims = HashMap::<PathBuf, usize>::new();
        files.iter().for_each(|file| *claims.entry(file.path.clone()).or_default() += 1);
        let shared = files.iter_mut().filter(|file| claims[&file.path] > 1);
        shared.fold(false, |any, file| file.lengthen(self.base) | any)
    }
}
