//! Finding files, in the same order on every system.
//!
//! `glob::glob` would pass over names that are not Unicode, and go round a loop of links.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};

use crate::error::{Error, Result};

/// The names in `folder`, sorted.
pub(super) fn list(folder: &Path) -> Result<Vec<OsString>> {
    let names =
        fs::read_dir(folder).and_then(|entries| entries.map(|it| Ok(it?.file_name())).collect());
    let mut names: Vec<OsString> = names.map_err(|cause| Error::io("read", folder, &cause))?;
    names.sort();
    Ok(names)
}

/// Every file in `root` and its subfolders, by its path from `root`, in the order of [`spell`].
pub(super) fn below(root: &Path) -> Result<Vec<PathBuf>> {
    let mut files = walk(root, |_| true)?.files;
    files.sort_by_cached_key(|path| spell(path));
    Ok(files)
}

/// `path` with `/` between its parts, whatever the system.
pub(super) fn spell(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

pub(super) fn is_wildcard(part: Component) -> bool {
    matches!(part, Component::Normal(text) if text.to_string_lossy().contains(['*', '?', '[']))
}

/// The files that `pattern` matches from the folder `base`, as a shell with `**` finds them, but
/// for those in the folder whose canonical path is `avoid`.
pub(super) fn matching(base: &Path, pattern: &str, avoid: Option<&Path>) -> Result<Vec<PathBuf>> {
    const OPTIONS: MatchOptions = MatchOptions {
        case_sensitive: true,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let is_visible = |name: &Path| !name.as_os_str().as_encoded_bytes().starts_with(b".");
    let is_open = |folder: &Path| {
        folder
            .canonicalize()
            .is_ok_and(|it| it.is_dir() && avoid.is_none_or(|to| !it.starts_with(to)))
    };
    let mut found = vec![PathBuf::new()];
    for part in Path::new(pattern).components().filter(|&part| part != Component::CurDir) {
        let (text, mut next) = (part.as_os_str().to_string_lossy(), Vec::new());
        let is_literal = !is_wildcard(part);
        let wildcard = Pattern::new(if is_literal { "" } else { &text })
            .map_err(|fault| Error::input(format!("the pattern is malformed: {}", fault.msg)))?;
        for folder in found.iter().filter(|folder| is_open(&base.join(folder))) {
            let here = base.join(folder);
            if is_literal {
                next.push(folder.join(part));
            } else if text == "**" {
                let enter = |it: &Path| {
                    it.iter().all(|name| is_visible(name.as_ref())) && is_open(&here.join(it))
                };
                next.extend(walk(&here, enter)?.folders.iter().map(|it| folder.join(it)));
            } else {
                let mut names = list(&here)?;
                names.retain(|name| wildcard.matches_with(&name.to_string_lossy(), OPTIONS));
                next.extend(names.iter().map(|name| folder.join(name)));
            }
        }
        found = next;
    }
    // A link to nothing stays in, to be reported as an instance that cannot be read.
    found.retain(|path| match base.join(path).metadata() {
        Ok(metadata) => metadata.is_file(),
        Err(_) => base.join(path).is_symlink(),
    });
    Ok(found)
}

/// Paths from the root of a walk.
#[derive(Default)]
struct Tree {
    /// The root, which is the empty path, among them.
    folders: Vec<PathBuf>,
    files: Vec<PathBuf>,
}

/// Lists `root` and the subfolders that `enter` accepts. Follows each link that makes no loop.
fn walk(root: &Path, enter: impl Fn(&Path) -> bool) -> Result<Tree> {
    let mut tree = Tree::default();
    let mut waiting = vec![(PathBuf::new(), BTreeSet::new())];
    while let Some((folder, mut ancestors)) = waiting.pop() {
        let here = root.join(&folder);
        if !ancestors.insert(here.canonicalize().map_err(|it| Error::io("read", &here, &it))?) {
            continue;
        }
        for name in list(&here)? {
            let path = folder.join(&name);
            if !here.join(name).is_dir() {
                tree.files.push(path);
            } else if enter(&path) {
                waiting.push((path, ancestors.clone()));
            }
        }
        tree.folders.push(folder);
    }
    Ok(tree)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_as_a_shell_does() {
        let scratch = tempfile::tempdir().unwrap();
        let base = scratch.path().canonicalize().unwrap();
        for name in
            ["a.vbp", "s/b.vbp", "s/t/c.vbp", "s/._d.vbp", ".git/e.vbp", "out/f.vbp", "s/g.x"]
        {
            fs::create_dir_all(base.join(name).parent().unwrap()).unwrap();
            fs::write(base.join(name), "").unwrap();
        }
        #[cfg(unix)]
        std::os::unix::fs::symlink(&base, base.join("s/loop")).unwrap();
        let found = |from: &str, pattern| {
            let paths = matching(&base.join(from), pattern, Some(&base.join("out"))).unwrap();
            let names: BTreeSet<String> = paths.iter().map(|path| spell(path)).collect();
            Vec::from_iter(names).join(" ")
        };
        assert_eq!(found("", "**/*.vbp"), "a.vbp s/b.vbp s/t/c.vbp");
        assert_eq!(found("", "./*/?.*"), "s/b.vbp s/g.x");
        assert_eq!(found("s/t", "../../[a-c].vbp"), "../../a.vbp");
        assert_eq!(found("", "out/f.vbp") + &found("", "s") + &found("", "none.vbp"), "");
    }
}
