//! The paper's models keep their bytes, so that archived solutions stay valid.

use sha2::{Digest, Sha256};

use crate::common::Scratch;

/// Each row has an instance (a file, or the numbers of an `.mvp` file), options, and the start of
/// the SHA-256 of the LP file followed by the MPS file that arcpack 0.2 wrote for it.
#[test]
fn models_are_those_of_release_0_2() {
    let rows: Vec<_> = include_str!("../data/digests.tsv").lines().skip(1).collect();
    assert!(rows.len() > 40);
    for row in rows {
        let [instance, options, expected] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let scratch = Scratch::new();
        let file = match instance.contains('/') {
            true => scratch.copy(instance),
            false => scratch.write("i.mvp", instance),
        };
        let name = file.file_name().unwrap().display();
        scratch.arcpack(&format!("vbp2lp {name} -o m.lp -o m.mps {options}")).succeeds();
        let digest = Sha256::digest(scratch.read("m.lp") + &scratch.read("m.mps"));
        let found: String = digest[..8].iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(found, expected, "{row}");
    }
}
