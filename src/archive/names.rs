//! Names inside an archive. They mean the same on every file system and cannot lead out of it.

use std::collections::HashMap;
use std::path::{Component, Path};

use super::digest::sha256;

/// Bytes in one part of a name, which leaves room for a tag and for solvers' endings.
const LONGEST_PART: usize = 120;

/// Whether `part` can stand as it is between the slashes of a name.
pub(super) fn is_portable(part: &str) -> bool {
    !part.is_empty()
        && part.len() <= LONGEST_PART
        && part.chars().all(is_plain)
        && !part.starts_with(['.', '-'])
        && !part.ends_with('.')
        && !is_device(part)
}

fn is_plain(c: char) -> bool {
    c.is_alphanumeric() || "._-+".contains(c)
}

/// Windows takes these for devices, whatever their ending.
fn is_device(part: &str) -> bool {
    let stem = part.split('.').next().unwrap_or(part).to_ascii_lowercase();
    let port = stem.strip_suffix(|c: char| c.is_ascii_digit());
    matches!(&*stem, "con" | "prn" | "aux" | "nul") || matches!(port, Some("com" | "lpt"))
}

/// What a file system that ignores case makes of `name`.
pub(crate) fn folded(name: &str) -> String {
    name.to_lowercase().to_uppercase()
}

/// A name for each instance, given by its file and by its name within that file.
///
/// It is the file's path, less any `..` or root. A part that is not portable is replaced by one
/// that is, with a tag made from the original; so is a name that another would collide with.
pub(super) fn assign(instances: &[(&Path, Option<&str>)]) -> Vec<String> {
    let name = |(file, pick): &(&Path, Option<&str>)| {
        let parts = file.components().filter_map(|part| match part {
            Component::Normal(part) => Some(part.as_encoded_bytes()),
            _ => None,
        });
        parts.chain(pick.map(str::as_bytes)).map(portable).collect::<Vec<_>>().join("/")
    };
    let mut names: Vec<String> = instances.iter().map(name).collect();
    let mut claims = HashMap::<String, usize>::new();
    names.iter().for_each(|name| *claims.entry(folded(name)).or_default() += 1);
    for (name, (file, pick)) in names.iter_mut().zip(instances) {
        if claims[&folded(name)] > 1 {
            let parts = file.iter().map(|part| part.as_encoded_bytes());
            *name += &tag(&parts.chain(pick.map(str::as_bytes)).collect::<Vec<_>>().join(&0));
        }
    }
    names
}

/// `part` if it is portable, and else one that is, with a tag made from the original.
pub(crate) fn portable(part: &[u8]) -> String {
    match String::from_utf8_lossy(part) {
        text if is_portable(&text) => text.into_owned(),
        text => plain(&text) + &tag(part),
    }
}

/// `part` without what some file system would refuse. Two parts may give the same.
pub(super) fn plain(part: &str) -> String {
    let mut plain = part.replace(|c| !is_plain(c), "_");
    plain.truncate(plain.floor_char_boundary(LONGEST_PART));
    if plain.is_empty() || plain.starts_with(['.', '-']) || is_device(&plain) {
        plain.insert(0, '_');
    }
    plain
}

/// No portable part has a `~`, so a tagged name never meets an untagged one.
fn tag(identity: &[u8]) -> String {
    format!("~{}", &sha256(identity)[..10])
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn plain_paths_keep_their_names() {
        let instances =
            [("sets/a/x.vbp", None), ("../Süd/x.vbp", None), ("/or/u.txt", Some("u_01"))];
        let names = assign(&instances.map(|(file, pick)| (Path::new(file), pick)));
        assert_eq!(names, ["sets/a/x.vbp", "Süd/x.vbp", "or/u.txt/u_01"]);
    }

    #[test]
    fn names_stay_inside_and_apart_whatever_they_are_made_from() {
        let long = "é".repeat(200);
        let picks =
            ["..", ".", "../../x", "/etc/x", "a\\b", "C:", "", "NUL", "com1.x", "-rf", "a b"];
        let picks =
            picks.into_iter().chain(["a_b", "a?b", "x", "X", "ß", "SS", "x.", &long, &long[2..]]);
        let files = ["a/x", "../a/x", "/a/x", "A/x"].map(|file| (Path::new(file), None));
        let instances: Vec<_> =
            picks.map(|pick| (Path::new("f"), Some(pick))).chain(files).collect();
        let names = assign(&instances);
        for name in &names {
            assert_eq!(name.split('/').count(), 2, "{name}");
            let last = name.split(['/', '~']).nth(1).unwrap();
            assert!(last.chars().all(is_plain) && name.len() < 150, "{name}");
            assert!(!last.starts_with(['.', '-']) && !is_device(last) && !name.ends_with('.'));
        }
        assert_eq!(names.iter().map(|it| folded(it)).collect::<BTreeSet<_>>().len(), names.len());
    }
}
